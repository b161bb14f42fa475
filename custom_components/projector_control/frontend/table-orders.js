// The bar under the table: orders for the ticked projectors, and what became of them.

import { button, h, icon, setOptions, setText } from "./element.js";
import { labelsFor } from "./labels.js";
import { reasonText, tableLabelsFor } from "./table-labels.js";

// The keys under which an order can be held, and so fail later.
const KEYS = {
  turn_on: ["power"],
  turn_off: ["power"],
  blank: ["video_mute", "shutter"],
  unblank: ["video_mute", "shutter"],
  select_source: ["input"],
};

export class Orders {
  #owner;
  #feed;
  #language;
  #labels;
  #parts;
  #ticked = [];
  #outOfSight = 0;
  // The orders whose outcome is on show, oldest first.
  #given = [];

  /** `owner` has `selectOnly(ids)`. */
  constructor(owner, feed, language) {
    [this.#owner, this.#feed, this.#language] = [owner, feed, language];
    const labels = (this.#labels = { ...labelsFor(language), ...tableLabelsFor(language) });
    const key = (text, iconName, order, question) =>
      button(text, iconName, () => this.#ask(order, text, question));
    const parts = (this.#parts = {
      count: h("span", { class: "count", role: "status" }),
      clear: this.#cross(labels.clear, () => owner.selectOnly([])),
      on: key(labels.turnOn, "mdi:power", "turn_on", labels.onQuestion),
      off: key(labels.turnOff, "mdi:power-standby", "turn_off", labels.offQuestion),
      blank: key(labels.blank, "mdi:image-off-outline", "blank"),
      unblank: key(labels.unblank, "mdi:image-outline", "unblank"),
      source: h("select", { "aria-label": labels.chooseSource, onchange: () => this.#choose() }),
      reports: h("div", { class: "reports", "aria-live": "polite" }),
      dialog: h("dialog", { "aria-labelledby": "question" }),
    });
    // An arrow key on a closed list would choose the next source, for every ticked projector.
    parts.source.addEventListener("keydown", (event) => {
      if (event.altKey || event.ctrlKey || event.metaKey) return;
      if (!/^(Arrow|Page|Home|End|\S$)/.test(event.key)) return;
      event.preventDefault();
      parts.source.showPicker?.();
    });
    const { on, off, blank, unblank, source } = parts;
    parts.bar = h(
      "div",
      { class: "bar orders" },
      h("div", { class: "selection" }, parts.count, parts.clear),
      h("div", { class: "keys" }, on, off, blank, unblank, source),
    );
    this.elements = [parts.reports, parts.bar, parts.dialog];
  }

  /** Take the ticked rows, and how many of them the search or the filter hides. */
  show(ticked, outOfSight) {
    [this.#ticked, this.#outOfSight] = [ticked, outOfSight];
    const [labels, parts] = [this.#labels, this.#parts];
    const count = [labels.selected(ticked.length), outOfSight && labels.outOfSight(outOfSight)];
    setText(parts.count, ticked.length ? count.filter(Boolean).join(" · ") : labels.selectHint);
    parts.bar.classList.toggle("idle", !ticked.length);
    parts.clear.hidden = !ticked.length;
    parts.on.disabled = parts.off.disabled = !ticked.some((row) => row.can_switch);
    parts.blank.disabled = parts.unblank.disabled = !ticked.some((row) => row.can_blank);

    const owners = new Map();
    for (const name of ticked.flatMap((row) => row.sources)) {
      owners.set(name, (owners.get(name) ?? 0) + 1);
    }
    const { compare } = new Intl.Collator(this.#language, { numeric: true });
    const options = [...owners]
      .sort(([a], [b]) => compare(a, b))
      .map(([name, count]) => [
        name,
        count < ticked.length ? `${name} (${labels.some(count, ticked.length)})` : name,
      ]);
    setOptions(parts.source, labels.chooseSource, options);
    parts.source.disabled = !options.length;
  }

  /** Add held commands that were given up to the outcome of the order that they came from. */
  failedLater(failures) {
    for (const failure of failures) {
      const given = this.#given.findLast(
        ({ order, names }) => names.has(failure.device_id) && KEYS[order].includes(failure.key),
      );
      given?.failed.set(failure.device_id, failure);
    }
    if (failures.length) this.#report();
  }

  #cross(label, onclick) {
    const properties = { class: "plain", "aria-label": label, title: label, onclick };
    return h("button", properties, icon("mdi:close"));
  }

  #choose() {
    const source = this.#parts.source.value;
    this.#parts.source.value = "";
    this.#give("select_source", source, this.#ticked, source);
  }

  /** Lamps take minutes to come back, so switching more than one asks first. */
  #ask(order, title, question) {
    const [labels, rows, { dialog }] = [this.#labels, this.#ticked, this.#parts];
    if (!question || rows.length === 1) return this.#give(order, title, rows);
    const confirm = () => {
      dialog.close();
      this.#give(order, title, rows);
    };
    const hidden = this.#outOfSight && ` (${labels.outOfSight(this.#outOfSight)})`;
    dialog.replaceChildren(
      h("p", { id: "question" }, question(rows.length), hidden),
      h(
        "div",
        { class: "keys" },
        button(labels.cancel, undefined, () => dialog.close()),
        button(title, undefined, confirm, { class: "main" }),
      ),
    );
    dialog.showModal();
  }

  async #give(order, title, rows, source) {
    const names = new Map(rows.map((row) => [row.device_id, row.name]));
    const given = { order, title, names, failed: new Map(), done: false };
    // An order can still fail while it is under way or held, so it stays until then.
    const isHeld = (id, keys) => this.#feed.rows.get(id)?.held.some(({ key }) => keys.includes(key));
    const isOpen = (each) =>
      !each.done || [...each.names.keys()].some((id) => isHeld(id, KEYS[each.order]));
    this.#given = [...this.#given.filter(isOpen), given];
    this.#report();
    for (const failure of await this.#feed.order(order, [...names.keys()], source)) {
      given.failed.set(failure.device_id, failure);
    }
    given.done = true;
    this.#report();
  }

  #report() {
    this.#parts.reports.replaceChildren(...this.#given.map((given) => this.#outcome(given)));
  }

  #outcome(given) {
    const [labels, { title, names, failed, done }] = [this.#labels, given];
    const summary = done
      ? labels.outcome(title, names.size - failed.size, names.size)
      : labels.working(title);
    const close = () => {
      this.#given = this.#given.filter((each) => each !== given);
      this.#report();
    };
    const select = () => this.#owner.selectOnly([...failed.keys()]);
    const causes = new Map();
    for (const failure of failed.values()) {
      const cause = reasonText(this.#language, failure.reason);
      (causes.get(cause) ?? causes.set(cause, []).get(cause)).push(failure);
    }
    const line = ([cause, failures]) => {
      const who = failures.map(({ device_id: id, detail }, index) =>
        h("span", { title: detail }, index ? ", " : "", names.get(id)),
      );
      // This detail names the setting, which the user has to find in the projector's menu.
      const hints = failures.filter((each) => each.reason === "cannot_wake_model" && each.detail);
      const settings = [...new Set(hints.map((each) => each.detail))].join("; ");
      return h("li", {}, h("b", {}, cause), settings && ` (${settings})`, ": ", ...who);
    };
    const [tone, picture] = failed.size
      ? ["bad", "mdi:alert-circle-outline"]
      : ["good", done ? "mdi:check-circle-outline" : "mdi:timer-sand"];
    return h(
      "div",
      { class: `report ${tone}` },
      h(
        "div",
        { class: "summary" },
        icon(picture),
        h("span", {}, summary, failed.size && ` ${labels.failures(failed.size)}`),
        failed.size && button(labels.selectFailed, undefined, select),
        this.#cross(labels.close, close),
      ),
      failed.size && h("ul", {}, ...[...causes].map(line)),
    );
  }
}
