// The table's header and rows. Only the rows in view exist, and only a cell that changed is written.

import { h, icon, setAttribute, setText } from "./element.js";

const TICK_WIDTH = 36;
// Rows kept beyond each edge, so that a quick scroll shows no gap.
const MARGIN = 8;

export class Grid {
  /** How far down it was last scrolled, which an element forgets as it leaves the page. */
  scrolled = 0;
  #owner;
  #labels;
  #columns = [];
  #rows = [];
  #drawn = new Map();
  #headers = new Map();
  #height = 28;
  // The row that the Tab key reaches, and the other end of a range.
  #current;
  #anchor;
  #place = 0;

  /** `owner` has the `selected` set, and `select(rows, ticked)`, `sortBy(key)` and `open(row)`. */
  constructor(owner, labels, title) {
    [this.#owner, this.#labels] = [owner, labels];
    this.all = h("input", {
      type: "checkbox",
      "aria-label": labels.selectAll,
      onchange: () => owner.select(this.#rows, this.all.checked),
    });
    this.head = h("div", { role: "row", class: "head", "aria-rowindex": 1 });
    this.body = h("div", {
      role: "rowgroup",
      class: "body",
      onclick: (event) => this.#onClick(event),
      onkeydown: (event) => this.#onKey(event),
    });
    this.element = h(
      "div",
      {
        role: "grid",
        tabindex: -1,
        "aria-label": title,
        "aria-multiselectable": "true",
        onscroll: () => this.#draw(),
      },
      this.head,
      this.body,
    );
  }

  /** Take a list of [key, column], and the height of a row in pixels. */
  layOut(columns, height) {
    [this.#columns, this.#height] = [columns, height];
    const tracks = columns.map(([, { width, grow }]) => `minmax(${width}px, ${grow ?? 0}fr)`);
    const width = columns.reduce((sum, [, column]) => sum + column.width, TICK_WIDTH);
    this.element.style.setProperty("--tracks", [`${TICK_WIDTH}px`, ...tracks].join(" "));
    this.element.style.setProperty("--width", `${width}px`);
    this.element.style.setProperty("--row", `${height}px`);
    this.#headers = new Map(columns.map(([key, column]) => [key, this.#header(key, column)]));
    const tick = h("div", { role: "columnheader", class: "tick" }, h("label", {}, this.all));
    this.head.replaceChildren(tick, ...this.#headers.values());
    this.body.replaceChildren();
    this.#drawn.clear();
  }

  /** Show these rows, which are sorted by a key. */
  show(rows, sort) {
    this.#rows = rows;
    const ticked = rows.filter((row) => this.#owner.selected.has(row.device_id)).length;
    this.all.checked = ticked > 0 && ticked === rows.length;
    this.all.indeterminate = ticked > 0 && ticked < rows.length;
    for (const [key, header] of this.#headers) {
      const order = sort.descending ? "descending" : "ascending";
      setAttribute(header, "aria-sort", key === sort.key && order);
    }
    setAttribute(this.element, "aria-rowcount", rows.length + 1);
    setAttribute(this.body, "style", `height: ${rows.length * this.#height}px`);
    // A row that has left the filter hands the keyboard to the one in its place.
    const place = this.#indexOf(this.#current);
    this.#place = place < 0 ? Math.min(this.#place, rows.length - 1) : place;
    this.#current = place < 0 && !this.#focused ? undefined : rows[this.#place]?.device_id;
    this.#draw();
  }

  get #focused() {
    return this.body.contains(this.element.getRootNode().activeElement);
  }

  #indexOf(id) {
    return id ? this.#rows.findIndex((row) => row.device_id === id) : -1;
  }

  #header(key, column) {
    const text = this.#labels.column[key];
    const onclick = () => this.#owner.sortBy(key);
    return h(
      "div",
      { role: "columnheader", class: key, "data-numeric": column.numeric },
      h("button", { onclick }, h("span", {}, text), icon("mdi:arrow-up")),
    );
  }

  #draw() {
    const { scrollTop, clientHeight } = this.element;
    if (clientHeight) this.scrolled = scrollTop;
    const top = Math.floor(scrollTop / this.#height);
    const last = Math.min(this.#rows.length, top + Math.ceil(clientHeight / this.#height) + MARGIN);
    const places = new Set(this.#current ? [this.#place] : []);
    for (let place = Math.max(0, top - MARGIN); place < last; place++) places.add(place);
    const wanted = [...places].sort((a, b) => a - b);
    const reachable = this.#current ?? this.#rows[top]?.device_id;

    const focused = this.#focused;
    const ids = new Set(wanted.map((place) => this.#rows[place].device_id));
    for (const [id, { element }] of this.#drawn) {
      if (ids.has(id)) continue;
      element.remove();
      this.#drawn.delete(id);
    }
    // In the order of the screen, for those who hear the page.
    let next = this.body.firstChild;
    for (const place of wanted) {
      const { element } = this.#drawRow(this.#rows[place], place, reachable);
      if (element === next) next = next.nextSibling;
      else this.body.insertBefore(element, next);
    }
    if (focused && !this.#focused) {
      (this.#drawn.get(this.#current)?.box ?? this.all).focus({ preventScroll: true });
    }
  }

  #drawRow(row, place, reachable) {
    const id = row.device_id;
    if (!this.#drawn.has(id)) this.#drawn.set(id, this.#newRow(id));
    const drawn = this.#drawn.get(id);
    const { element, box, cells } = drawn;
    if (drawn.row !== row) {
      drawn.row = row;
      setAttribute(box, "aria-label", this.#labels.select(row.name));
      this.#columns.forEach(([, column], index) => {
        const [cell, text] = [cells[index], column.text(row) ?? ""];
        setText(cell.firstChild, text);
        setAttribute(cell, "title", text || null);
        setAttribute(cell, "data-tone", column.tone?.(row));
      });
    }
    box.checked = this.#owner.selected.has(id);
    setAttribute(box, "tabindex", id === reachable ? 0 : -1);
    setAttribute(element, "aria-selected", String(box.checked));
    setAttribute(element, "aria-rowindex", place + 2);
    setAttribute(element, "style", `top: ${place * this.#height}px`);
    return drawn;
  }

  #newRow(id) {
    const box = h("input", { type: "checkbox" });
    const cells = this.#columns.map(([key, { numeric }]) =>
      h(
        "div",
        { role: "gridcell", class: key, "data-numeric": numeric },
        h("span", { role: key === "name" && "link" }),
      ),
    );
    const tick = h("div", { role: "gridcell", class: "tick" }, box);
    return { box, cells, element: h("div", { role: "row", "data-id": id }, tick, ...cells) };
  }

  #placeOf(event) {
    return this.#indexOf(event.target.closest("[role=row]")?.dataset.id);
  }

  /** A click on a name opens the projector, and one anywhere else ticks it. So does Space. */
  #onClick(event) {
    const place = this.#placeOf(event);
    const row = this.#rows[place];
    if (!row) return;
    if (event.target.matches("[role=link]")) return this.#owner.open(row);
    const copying = !event.shiftKey && !event.target.matches("input") && String(getSelection());
    if (copying) return;
    const anchor = event.shiftKey ? this.#indexOf(this.#anchor) : -1;
    if (event.shiftKey) getSelection().removeAllRanges();
    this.#goTo(place);
    this.#anchor = row.device_id;
    this.#selectRange(anchor < 0 ? place : anchor, place, !this.#owner.selected.has(row.device_id));
  }

  #selectRange(from, to, ticked) {
    this.#owner.select(this.#rows.slice(Math.min(from, to), Math.max(from, to) + 1), ticked);
  }

  #onKey(event) {
    const place = this.#placeOf(event);
    const page = Math.floor(this.#room / this.#height);
    const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page };
    const step = { ...steps, Home: -Infinity, End: Infinity }[event.key];
    if (step) {
      const to = Math.max(0, Math.min(this.#rows.length - 1, place + step));
      this.#goTo(to);
      if (event.shiftKey) this.#selectRange(place, to, true);
    } else if (event.key === "Enter") this.#owner.open(this.#rows[place]);
    else if (event.key === "Escape") this.#owner.select(this.#rows, false);
    else if (event.key === "a" && (event.ctrlKey || event.metaKey)) {
      this.#owner.select(this.#rows, true);
    } else return;
    event.preventDefault();
    event.stopPropagation();
  }

  /** The height that is left for rows. */
  get #room() {
    return this.element.clientHeight - this.head.offsetHeight;
  }

  #goTo(place) {
    [this.#place, this.#current] = [place, this.#rows[place].device_id];
    const top = place * this.#height;
    const least = top + this.#height - this.#room;
    this.element.scrollTop = Math.min(top, Math.max(this.element.scrollTop, least));
    this.#draw();
    this.#drawn.get(this.#current).box.focus({ preventScroll: true });
  }
}
