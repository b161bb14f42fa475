// The remote pad and the lens controls.

import { NOTHING, key, perform } from "./cards.js";
import { labelsFor } from "./labels.js";

// Three keys to a row, with null for a gap.
const PAD = [
  ["menu", "mdi:menu"],
  ["up", "mdi:chevron-up"],
  ["back", "mdi:arrow-u-left-top"],
  ["left", "mdi:chevron-left"],
  ["enter", "mdi:circle-slice-8"],
  ["right", "mdi:chevron-right"],
  null,
  ["down", "mdi:chevron-down"],
];
const GAP = { type: "heading", heading: "", grid_options: { columns: 4, rows: 1 } };

// A lens has buttons, which say only plus and minus, or else keys on the remote.
const AXES = [
  { axis: "zoom", icon: "mdi:magnify", keys: ["lens_zoom_down", "lens_zoom_up"] },
  {
    axis: "focus",
    icon: "mdi:image-filter-center-focus",
    keys: ["lens_focus_near", "lens_focus_far"],
  },
  {
    axis: "shift_horizontal",
    icon: "mdi:arrow-left-right",
    keys: ["lens_shift_left", "lens_shift_right"],
  },
  { axis: "shift_vertical", icon: "mdi:arrow-up-down", keys: ["lens_shift_down", "lens_shift_up"] },
  { axis: "periphery_focus", icon: "mdi:crop-free", keys: [] },
];
const DIRECTIONS = [
  { name: "minus", sign: "−" },
  { name: "plus", sign: "+" },
];

/** The keys of the entities that `lensPad` stands for. */
export const LENS_BUTTONS = AXES.flatMap(({ axis }) =>
  DIRECTIONS.map(({ name }) => `button.${axis}_${name}`),
);

/** The names of the remote's keys. There are none while the projector is unavailable. */
export const remoteKeys = (hass, projector) =>
  hass.states[projector.entityId("remote.remote")]?.attributes.commands ?? [];

/** The action that presses a key, if the remote has it. */
const press = (hass, projector, command) =>
  remoteKeys(hass, projector).includes(command)
    ? perform("remote.send_command", projector.entityId("remote.remote"), { command })
    : undefined;

export function remotePad(hass, projector) {
  const labels = labelsFor(hass.language);
  const cards = PAD.map((place) => {
    const action = place && press(hass, projector, place[0]);
    return action ? key(labels[place[0]], place[1], action, 4) : GAP;
  });
  return cards.every((card) => card === GAP) ? [] : cards;
}

/** A row for each axis that the lens has: its name, minus and plus. */
export function lensPad(hass, projector) {
  const labels = labelsFor(hass.language);
  return AXES.flatMap(({ axis, icon, keys }) => {
    const actions = DIRECTIONS.map(({ name }, index) => {
      const button = projector.entityId(`button.${axis}_${name}`);
      return button ? perform("button.press", button) : press(hass, projector, keys[index]);
    });
    if (!actions.every(Boolean)) return [];
    return [
      { type: "shortcut", label: labels[axis], icon, tap_action: NOTHING },
      ...DIRECTIONS.map(({ name, sign }, index) =>
        key(`${labels[axis]} ${sign}`, `mdi:${name}`, actions[index], 3),
      ),
    ];
  });
}
