// A list of switches. A projector tells none of them in standby, and Home Assistant's own rows then
// turn into pairs of lightning bolts. These stay switches, with a hollow knob.

import { h, moreInfo, setAttribute, setText } from "./element.js";
import { labelsFor } from "./labels.js";

export class SwitchesCard {
  static size = 3;
  static css = `
    ha-card { padding: 6px 12px; }
    .row { display: flex; align-items: center; gap: 12px; min-height: 48px; }
    .name {
      flex: 1; min-width: 0; height: 40px; justify-content: start; gap: 20px; padding: 0 8px;
      border: 0; background: none; white-space: normal; text-align: start; --mdc-icon-size: 24px;
    }
    ha-state-icon { flex: none; color: var(--state-icon-color); }
    [role=switch] {
      flex: none; position: relative; width: 44px; height: 24px; padding: 3px; border-radius: 12px;
      justify-content: start; border-color: var(--secondary-text-color);
      color: var(--secondary-text-color);
    }
    [role=switch]::before { content: ""; position: absolute; inset: -12px -8px; }
    [role=switch]::after {
      content: ""; width: 12px; height: 12px; border: 2px solid; border-radius: 50%;
      background: currentColor;
    }
    [role=switch][title]::after { background: none; }
    [role=switch][aria-checked=true] {
      justify-content: end; color: var(--text-primary-color);
      border-color: var(--primary-color); background: var(--primary-color);
    }
  `;

  #hass;
  #rows;

  constructor(root, config, hass) {
    this.#rows = config.entities.map((id) => {
      const [picture, text] = [h("ha-state-icon"), h("span")];
      const open = () => moreInfo(root.host, id);
      const name = h("button", { class: "name", onclick: open }, picture, text);
      const toggle = h("button", { role: "switch", onclick: () => this.#toggle(id) });
      return { id, picture, text, toggle, element: h("div", { class: "row" }, name, toggle) };
    });
    root.append(h("ha-card", {}, ...this.#rows.map((row) => row.element)));
    this.update(hass);
  }

  update(hass) {
    const renamed = this.#hass?.formatEntityName !== hass.formatEntityName;
    this.#hass = hass;
    for (const row of this.#rows) {
      const entity = hass.states[row.id];
      row.element.hidden = !entity;
      if (!entity || (entity === row.entity && !renamed)) continue;
      row.entity = entity;
      const name = hass.formatEntityName(entity, { type: "entity" });
      Object.assign(row.picture, { hass, stateObj: entity });
      setText(row.text, name);
      row.toggle.disabled = entity.state === "unavailable";
      setAttribute(row.toggle, "aria-label", name);
      setAttribute(row.toggle, "aria-checked", String(entity.state === "on"));
      const unknown = entity.state === "unknown" && labelsFor(hass.language).unknown;
      setAttribute(row.toggle, "title", unknown);
    }
  }

  #toggle(id) {
    const action = this.#hass.states[id].state === "on" ? "turn_off" : "turn_on";
    // Home Assistant shows the error itself.
    this.#hass.callService("switch", action, { entity_id: id }).catch(() => {});
  }
}
