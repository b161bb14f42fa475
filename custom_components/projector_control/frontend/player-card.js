// One projector's power and source, with what is held and the time left.

import { button, fire, h, icon, moreInfo, setAttribute, setOptions, setText } from "./element.js";
import { Feed } from "./feed.js";
import { labelsFor } from "./labels.js";
import { failureText, tableLabelsFor } from "./table-labels.js";
import { heldFor, isAway, isOn, statusText } from "./words.js";

export class PlayerCard {
  static size = 3;
  static css = `
    ha-card { display: grid; gap: 12px; padding: 12px; }
    .head { display: flex; align-items: center; gap: 12px; min-height: 40px; }
    .head button {
      flex: none; width: 40px; height: 40px; padding: 0; border: 0; border-radius: 50%;
      --mdc-icon-size: 24px; color: var(--tint, var(--secondary-text-color));
      background: color-mix(in srgb, currentColor 15%, transparent);
    }
    [data-power=on] { --tint: var(--primary-color); }
    [data-power=warming_up], [data-power=cooling_down] { --tint: var(--warning-color); }
    [role=status] { font-weight: 500; overflow-wrap: anywhere; }
    .pair { display: grid; grid-template-columns: 1fr 1fr; gap: 12px; }
    .pair button, select { height: 42px; border-radius: 12px; min-width: 0; }
    label { display: grid; grid-template-columns: 1fr 1fr; align-items: center; gap: 12px; }
    label span { display: flex; align-items: center; gap: 20px; padding-inline-start: 8px; }
    label ha-icon { color: var(--state-icon-color); }
  `;

  #root;
  #hass;
  #config;
  #feed;
  #parts;
  #ticker;

  constructor(root, config, hass) {
    [this.#root, this.#config, this.#hass] = [root, config, hass];
    this.#feed = new Feed(hass.connection, config.device, (failed) => {
      this.#draw();
      this.#complain(failed);
    });
    const labels = labelsFor(hass.language);
    const { blank, unblank, details } = tableLabelsFor(hass.language);
    const key = (text, iconName, order) => button(text, iconName, () => this.#order(order));
    const parts = (this.#parts = {
      status: h("div", { role: "status" }),
      on: key(labels.turnOn, "mdi:power", "turn_on"),
      off: key(labels.turnOff, "mdi:power-standby", "turn_off"),
      blank: key(blank, "mdi:image-off-outline", "blank"),
      unblank: key(unblank, "mdi:image-outline", "unblank"),
      select: h("select", { onchange: () => this.#order("select_source", parts.select.value) }),
    });
    const open = () => moreInfo(root.host, this.#row.entity_id);
    const name = h("span", {}, icon("mdi:video-input-hdmi"), labels.source);
    parts.power = h("div", { class: "pair" }, parts.on, parts.off);
    parts.source = h("label", {}, name, parts.select);
    parts.blanking = h("div", { class: "pair" }, parts.blank, parts.unblank);
    parts.card = h(
      "ha-card",
      { hidden: true },
      h(
        "div",
        { class: "head" },
        h("button", { "aria-label": details, onclick: open }, icon("mdi:projector")),
        parts.status,
      ),
      parts.power,
      parts.source,
      parts.blanking,
    );
    root.append(parts.card);
  }

  get #row() {
    return this.#feed.rows.get(this.#config.device);
  }

  start() {
    this.#feed.start();
  }

  stop() {
    this.#feed.stop();
    clearTimeout(this.#ticker);
  }

  update(hass) {
    const before = this.#hass;
    this.#hass = hass;
    if (before.localize !== hass.localize) this.#draw();
  }

  async #order(order, source) {
    const failed = await this.#feed.order(order, [this.#config.device], source);
    if (failed.length) this.#draw(); // The list of sources goes back to the truth.
    this.#complain(failed);
  }

  #complain(failures) {
    for (const failure of failures) {
      const message = failureText(this.#hass.language, failure);
      fire(this.#root.host, "hass-notification", { message });
    }
  }

  #draw() {
    const [row, parts, now] = [this.#row, this.#parts, performance.now()];
    clearTimeout(this.#ticker);
    parts.card.hidden = !row;
    if (!row) return;
    if (row.ends > now) this.#ticker = setTimeout(() => this.#draw(), 1000);
    setAttribute(parts.card, "data-power", row.power);
    setText(parts.status, statusText(this.#hass, row, now));

    const on = heldFor(row, "power")?.value ?? isOn(row);
    const known = !isAway(row) && row.power !== null;
    parts.power.hidden = !row.can_switch;
    parts.blanking.hidden = !(row.can_blank && this.#config.blanking);
    parts.source.hidden = !row.sources.length;
    parts.on.disabled = parts.off.disabled = isAway(row);
    parts.select.disabled = parts.blank.disabled = parts.unblank.disabled = isAway(row) || !on;
    setAttribute(parts.on, "aria-pressed", String(known && on));
    setAttribute(parts.off, "aria-pressed", String(known && !on));
    setAttribute(parts.blank, "aria-pressed", String(row.blanked === true));

    const source = heldFor(row, "input")?.label ?? row.source;
    const names = [...new Set([...row.sources, source].filter(Boolean))];
    setOptions(
      parts.select,
      "–",
      names.map((name) => [name, name]),
    );
    if (parts.select.value !== (source ?? "")) parts.select.value = source ?? "";
  }
}
