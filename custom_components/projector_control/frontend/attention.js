// The projectors that need someone. This is a strategy of its own, so that a fault redraws only
// this section, and not a view with hundreds of cards.

import { heading, navigate } from "./cards.js";
import { labelsFor } from "./labels.js";
import { findProjectors } from "./projectors.js";
import { faultText } from "./words.js";

const PROBLEM = "binary_sensor.problem";

/** A list of cards: one that says what is wrong with this projector, or none if nothing is. */
export function troubleCards(hass, projector) {
  const labels = labelsFor(hass.language);
  const problem = hass.states[projector.entityId(PROBLEM)];
  if (hass.states[projector.player]?.state === "unavailable") {
    return [warning(labels.unreachable, "mdi:lan-disconnect", "orange")];
  }
  if (problem?.state !== "on") return [];
  const faults = (problem.attributes.faults ?? []).map((name) => faultText(hass, name));
  return [warning(faults.join(", ") || hass.formatEntityState(problem), "mdi:alert", "red")];
}

const warning = (label, icon, color) => ({
  type: "shortcut",
  label,
  icon,
  color,
  grid_options: { columns: 12 },
});

export function attentionSection(hass) {
  const cards = findProjectors(hass).flatMap((projector) =>
    troubleCards(hass, projector).map((card) => ({
      ...card,
      label: [projector.name, projector.area?.name].filter(Boolean).join(" · "),
      description: card.label,
      tap_action: navigate(projector.path),
    })),
  );
  if (!cards.length) return { type: "grid", disabled: true, cards };
  return { type: "grid", cards: [heading(labelsFor(hass.language).attention), ...cards] };
}

/** Whether `troubleCards` may have another answer. */
export function troubleChanged(before, after, projector) {
  const isAway = (hass) => hass.states[projector.player]?.state === "unavailable";
  const problem = projector.entityId(PROBLEM);
  return (
    isAway(before) !== isAway(after) ||
    before.states[problem] !== after.states[problem] ||
    before.localize !== after.localize
  );
}

export const attentionChanged = (before, after) =>
  findProjectors(after).some((projector) => troubleChanged(before, after, projector));
