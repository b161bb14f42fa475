// The entry point: registers the "Projectors" dashboard and its cards with Home Assistant's frontend.

import { attentionSection, attentionChanged } from "./attention.js";
import { dashboard } from "./dashboard.js";
import { asElement } from "./element.js";
import { labelsFor } from "./labels.js";
import { overview, switchesChanged } from "./overview.js";
import { PlayerCard } from "./player-card.js";
import { abilitiesChanged, projectorView } from "./projector-view.js";
import { TYPE, layoutChanged } from "./projectors.js";
import { SwitchesCard } from "./switches-card.js";
import { TableCard } from "./table-card.js";
import { tableLabelsFor } from "./table-labels.js";

// As it starts, the frontend replaces `customElements` and `HTMLElement` with a polyfill's, and
// forgets every element from before. In Home Assistant 2026.10, this module can load first.
await customElements.whenDefined("home-assistant");

function define(kind, name, generate, changed = () => false) {
  const strategy = class extends HTMLElement {
    static generate = async (config, hass) => generate(hass, config);
    static shouldRegenerate = (config, before, after) =>
      layoutChanged(before, after) || changed(before, after, config);
  };
  customElements.define(`ll-strategy-${kind}-${name}`, strategy);
  return strategy;
}

for (const [name, card] of Object.entries({
  table: TableCard,
  player: PlayerCard,
  switches: SwitchesCard,
})) {
  customElements.define(`${TYPE}-${name}`, asElement(card));
}
define("view", `${TYPE}-overview`, overview, switchesChanged);
define("view", `${TYPE}-projector`, projectorView, abilitiesChanged);
define("section", `${TYPE}-attention`, attentionSection, attentionChanged);
Object.assign(define("dashboard", TYPE, dashboard), {
  noEditor: true,
  getCreateSuggestions: (hass) => ({
    title: labelsFor(hass.language).projectors,
    icon: "mdi:projector",
  }),
});

// Getters, because the user's language is not known yet.
(window.customStrategies ??= []).push({
  type: TYPE,
  strategyType: "dashboard",
  get name() {
    return labelsFor(document.documentElement.lang).projectors;
  },
  get description() {
    return labelsFor(document.documentElement.lang).description;
  },
});
(window.customCards ??= []).push({
  type: `${TYPE}-table`,
  get name() {
    return tableLabelsFor(document.documentElement.lang).card;
  },
  get description() {
    return tableLabelsFor(document.documentElement.lang).cardDescription;
  },
});
