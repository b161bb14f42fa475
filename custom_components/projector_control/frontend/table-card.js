// The table of all projectors: its search, filters, sorting, columns and selection.

import { button, fire, h, moreInfo, setAttribute, setText } from "./element.js";
import { Feed } from "./feed.js";
import { labelsFor } from "./labels.js";
import { DOMAIN, viewPath } from "./projectors.js";
import { FILTERS, OPTIONAL, USUAL, columnsFor, comparison, searcher } from "./table-columns.js";
import { download } from "./table-csv.js";
import { Grid } from "./table-grid.js";
import { tableLabelsFor } from "./table-labels.js";
import { Orders } from "./table-orders.js";
import { TABLE_STYLE } from "./table-style.js";

const KEYS = [...USUAL, ...OPTIONAL];
const ROWS = 20;
// Below this width, in pixels, it is laid out for a phone.
const NARROW = 600;
const ROW_HEIGHT = { mouse: 28, finger: 40 };

// The search, filter and selection of each table, by its name. The dashboard builds its cards anew
// whenever a projector is added or renamed.
const sittings = new Map();

const filterNames = (language) => {
  const [{ all, on }, { attention, unreachable }] = [tableLabelsFor(language), labelsFor(language)];
  return { all, on, attention, unreachable };
};

export class TableCard {
  static css = TABLE_STYLE;
  static size = 12;
  static grid = { columns: "full" };

  static check({ columns = [], filter = "all", rows = ROWS }) {
    if (!Array.isArray(columns) || columns.some((key) => !KEYS.includes(key))) {
      throw new Error(`columns: give a list of ${KEYS.join(", ")}`);
    }
    if (!Object.hasOwn(FILTERS, filter)) {
      throw new Error(`filter: give one of ${Object.keys(FILTERS).join(", ")}`);
    }
    if (!Number.isInteger(rows) || rows < 1) throw new Error("rows: give a whole number from 1 up");
  }

  static form() {
    const language = document.documentElement.lang;
    const labels = tableLabelsFor(language);
    const options = (names) => Object.entries(names).map(([value, label]) => ({ value, label }));
    const select = (names, more) => ({ select: { options: options(names), ...more } });
    return {
      schema: [
        { name: "columns", selector: select(labels.column, { multiple: true }) },
        { name: "filter", selector: select(filterNames(language), { mode: "dropdown" }) },
        { name: "rows", default: ROWS, selector: { number: { min: 1, mode: "box" } } },
      ],
      computeLabel: ({ name }) => labels[name],
    };
  }

  #host;
  #hass;
  #config;
  #labels;
  #name;
  #feed;
  #grid;
  #orders;
  #parts;
  #resizing = new ResizeObserver(() => this.#resized());
  #narrow = false;
  #sitting;
  // The columns and the sorting, which this browser remembers.
  #habits;
  #columns;
  #compare;
  #search;
  #sorted = [];
  #shown = [];

  constructor(root, config, hass) {
    [this.#host, this.#config, this.#hass] = [root.host, config, hass];
    this.#labels = tableLabelsFor(hass.language);
    this.#name = `${DOMAIN}:${JSON.stringify(config)}`;
    if (!sittings.has(this.#name)) {
      const filter = config.filter ?? "all";
      sittings.set(this.#name, { search: "", filter, selected: new Set(), top: 0 });
    }
    this.#sitting = sittings.get(this.#name);
    this.#habits = this.#recall();
    this.#feed = new Feed(hass.connection, undefined, (failed) => {
      this.#orders.failedLater(failed);
      this.#refresh();
    });
    this.#grid = new Grid(this, this.#labels, labelsFor(hass.language).projectors);
    this.#orders = new Orders(this, this.#feed, hass.language);
    root.append(this.#build());
    this.#layOut();
  }

  start() {
    this.#feed.start();
    this.#resizing.observe(this.#grid.element);
  }

  stop() {
    this.#feed.stop();
    this.#resizing.disconnect();
    this.#sitting.top = this.#grid.scrolled;
  }

  /** Called at every change in the house, of which only new texts and formats matter here. */
  update(hass) {
    const before = this.#hass;
    this.#hass = hass;
    if (before.localize !== hass.localize || before.locale !== hass.locale) this.#layOut();
  }

  get selected() {
    return this.#sitting.selected;
  }

  select(rows, ticked) {
    for (const row of rows) this.selected[ticked ? "add" : "delete"](row.device_id);
    this.#show();
  }

  selectOnly(ids) {
    this.#sitting.selected = new Set(ids);
    this.#show();
  }

  sortBy(key) {
    const { sort } = this.#habits;
    this.#remember({ sort: { key, descending: sort.key === key && !sort.descending } });
    this.#chooseOrder();
    this.#change({});
  }

  open(row) {
    if (!this.#config.full_view) return moreInfo(this.#host, row.entity_id);
    history.pushState(null, "", viewPath(row.device_id));
    fire(window, "location-changed", { replace: false });
  }

  #recall() {
    const columns = this.#config.columns?.length ? this.#config.columns : USUAL;
    const usual = { columns, sort: { key: "name", descending: false } };
    try {
      const kept = JSON.parse(localStorage.getItem(this.#name));
      return Array.isArray(kept.columns) && KEYS.includes(kept.sort.key) ? kept : usual;
    } catch {
      return usual;
    }
  }

  #remember(changes) {
    Object.assign(this.#habits, changes);
    try {
      localStorage.setItem(this.#name, JSON.stringify(this.#habits));
    } catch {
      // The browser keeps nothing, so the choice lasts until the page is left.
    }
  }

  #build() {
    const labels = this.#labels;
    const showAll = () => {
      parts.search.value = "";
      this.#change({ search: "", filter: "all" });
    };
    const filters = Object.entries(filterNames(this.#hass.language)).map(([filter, name]) => {
      const chip = button(name, undefined, () => this.#change({ filter }));
      chip.append(h("b"));
      return [filter, chip];
    });
    const parts = (this.#parts = {
      filters,
      search: h("input", {
        type: "search",
        placeholder: labels.search,
        "aria-label": labels.search,
        value: this.#sitting.search,
        oninput: () => this.#change({ search: parts.search.value }),
      }),
      export: button(labels.export, "mdi:download", () => download(this.#hass, this.#shown), {
        class: "tool",
        title: labels.exportHint,
      }),
      message: h("span"),
      showAll: button(labels.showAll, undefined, showAll),
      chooser: h("dialog", { "aria-label": labels.columns }),
    });
    const choose = () => this.#chooseColumns();
    parts.nothing = h("div", { class: "nothing" }, parts.message, parts.showAll);
    parts.card = h(
      "ha-card",
      { class: this.#config.full_view && "full", style: `--rows: ${this.#config.rows ?? ROWS}` },
      h(
        "div",
        { class: "bar" },
        parts.search,
        h("div", { class: "filters" }, ...filters.map(([, chip]) => chip)),
        button(labels.columns, "mdi:view-column-outline", choose, { class: "tool" }),
        parts.export,
      ),
      this.#grid.element,
      parts.nothing,
      ...this.#orders.elements,
      parts.chooser,
    );
    return parts.card;
  }

  #chooseColumns() {
    const [labels, { chooser }] = [this.#labels, this.#parts];
    const box = (key) => {
      const onchange = ({ target }) => {
        const others = this.#habits.columns.filter((each) => each !== key);
        this.#remember({ columns: target.checked ? [...others, key] : others });
        this.#layOut();
      };
      const checked = this.#habits.columns.includes(key);
      return h("label", {}, h("input", { type: "checkbox", checked, onchange }), labels.column[key]);
    };
    const close = button(labels.close, undefined, () => chooser.close(), { class: "main" });
    chooser.replaceChildren(
      h("p", {}, labels.columns),
      ...Object.keys(this.#columns).slice(1).map(box),
      h("div", { class: "keys" }, close),
    );
    chooser.showModal();
  }

  #resized() {
    const width = this.#host.clientWidth;
    if (!width) return;
    if (width < NARROW === this.#narrow) return this.#show();
    this.#narrow = !this.#narrow;
    // Not now: this changes the size that is being observed.
    requestAnimationFrame(() => this.#layOut());
  }

  #layOut() {
    this.#columns = columnsFor(this.#hass);
    this.#search = searcher(this.#columns);
    const chosen = Object.entries(this.#columns).filter(
      ([key]) => key === "name" || this.#habits.columns.includes(key),
    );
    // On a phone, what is beside the name should be the power and the faults.
    const rank = ([key]) => (this.#narrow ? { name: -3, power: -2, faults: -1 }[key] : 0) ?? 0;
    chosen.sort((a, b) => rank(a) - rank(b));
    const finger = this.#narrow || matchMedia("(pointer: coarse)").matches;
    this.#parts.card.classList.toggle("narrow", this.#narrow);
    this.#grid.layOut(chosen, finger ? ROW_HEIGHT.finger : ROW_HEIGHT.mouse);
    this.#chooseOrder();
    this.#refresh();
  }

  #chooseOrder() {
    const { key, descending } = this.#habits.sort;
    const column = this.#columns[key] ?? this.#columns.name;
    this.#compare = comparison(this.#hass.language, column, descending);
  }

  #change(changes) {
    Object.assign(this.#sitting, changes);
    this.#grid.element.scrollTop = 0;
    this.#refresh();
  }

  #refresh() {
    const { rows, complete } = this.#feed;
    const [parts, { search, filter }] = [this.#parts, this.#sitting];
    // From the last order, which is nearly right, sorting takes one pass.
    const ids = new Set([...this.#sorted.map((row) => row.device_id), ...rows.keys()]);
    const present = complete ? [...ids].map((id) => rows.get(id)).filter(Boolean) : [];
    this.#sorted = present.sort(this.#compare);
    const found = this.#search(search, this.#sorted);
    this.#shown = found.filter(FILTERS[filter]);

    for (const [key, chip] of parts.filters) {
      const count = found.filter(FILTERS[key]).length;
      const isTrouble = count > 0 && (key === "attention" || key === "unreachable");
      setAttribute(chip, "aria-pressed", String(key === filter));
      setText(chip.lastChild, complete ? String(count) : "");
      setAttribute(chip.lastChild, "data-tone", isTrouble);
    }
    const { loading, noMatch } = this.#labels;
    const { empty } = labelsFor(this.#hass.language);
    setText(parts.message, !complete ? loading : rows.size ? noMatch : empty);
    parts.showAll.hidden = !this.#sorted.length;
    parts.nothing.hidden = this.#shown.length > 0;
    parts.export.disabled = !this.#shown.length;
    this.#grid.element.classList.toggle("empty", !this.#shown.length);
    this.#show();
  }

  #show() {
    const isTicked = (row) => this.selected.has(row.device_id);
    const ticked = this.#sorted.filter(isTicked);
    this.#orders.show(ticked, ticked.length - this.#shown.filter(isTicked).length);
    this.#grid.show(this.#shown, this.#habits.sort);
    // Back from a projector's view, the table is where it was left.
    if (this.#sitting.top && this.#shown.length && this.#grid.element.clientHeight) {
      this.#grid.element.scrollTop = this.#sitting.top;
      this.#sitting.top = 0;
    }
  }
}
