// One projector's view. An entity that is not named here goes where its domain and category say,
// so that one which the user enables shows up.

import { troubleCards, troubleChanged } from "./attention.js";
import { heading, named, navigate, notice, section, tile } from "./cards.js";
import { labelsFor } from "./labels.js";
import { Feature, TYPE, findProjectors, supports } from "./projectors.js";
import { LENS_BUTTONS, lensPad, remoteKeys, remotePad } from "./remote.js";

const GRAPH_DAYS = 30;
const LIGHT_HOURS = /^sensor\.light_hours/;
const BADGES = ["sensor.power_status", "binary_sensor.signal"];
// The player's card, the pads and the badges do the work of these.
const COVERED = new Set([
  "media_player.projector",
  "switch.power",
  "select.input",
  "button.volume_up",
  "button.volume_down",
  "remote.remote",
  "binary_sensor.problem",
  ...BADGES,
  ...LENS_BUTTONS,
]);
const BLANKING = ["switch.video_mute", "switch.shutter"];
// Everyday controls, which have a category only so that an area's "turn on" passes them over.
const MUTES = new Set([...BLANKING, "switch.audio_mute", "switch.onscreen_mute", "switch.freeze"]);
const LENS = /\.(.*lens_|zoom$|focus$|shift_)/;
const WEAR = /_(hours|life|replacement|cleaned)(_\d)?$/;
const CONTROLS = {
  select: { features: [{ type: "select-options" }], hide_state: true },
  number: { features: [{ type: "numeric-input", style: "slider" }] },
};
const WIDE_WITH_CONTROL = { features_position: "inline", grid_options: { columns: 12 } };

const find = (hass, { device }) => findProjectors(hass).find((each) => each.deviceId === device);

export function projectorView(hass, config) {
  const labels = labelsFor(hass.language);
  const projector = find(hass, config);
  if (!projector) return notice(labels.gone);

  const at = (place) => cardsAt(place, projector);
  const device = {
    type: "shortcut",
    text: labels.device,
    icon: "mdi:cog",
    tap_action: navigate(`/config/devices/device/${projector.deviceId}`),
  };
  return {
    type: "sections",
    max_columns: 3,
    badges: [
      ...BADGES.map(projector.entityId).filter(Boolean).map(badge),
      ...(hass.user?.is_admin ? [device] : []),
    ],
    sections: [
      ...section(labels.controls, "mdi:projector", [
        ...troubleCards(hass, projector),
        {
          type: `custom:${TYPE}-player`,
          device: projector.deviceId,
          // With essential entities only, nothing else can blank it.
          blanking: !BLANKING.some(projector.entityId),
        },
        ...volumeTile(hass, projector),
        ...at("controls"),
      ]),
      ...section(labels.remote, "mdi:remote", remotePad(hass, projector)),
      ...section(labels.lens, "mdi:camera-iris", [...lensPad(hass, projector), ...at("lens")]),
      ...section(labels.hours, "mdi:timer-outline", [...at("wear"), ...graph(hass, projector)]),
      ...section(labels.settings, "mdi:tune", at("settings")),
      ...section(labels.status, "mdi:heart-pulse", at("status")),
    ],
  };
}

/** Whether a state has changed that decides which cards the view has. */
export function abilitiesChanged(before, after, config) {
  const projector = find(after, config);
  if (!projector) return false;
  const features = (hass) => hass.states[projector.player]?.attributes.supported_features;
  const abilities = (hass) => `${features(hass)} ${remoteKeys(hass, projector)}`;
  return abilities(before) !== abilities(after) || troubleChanged(before, after, projector);
}

const badge = (entity) => ({ type: "entity", ...named(entity), show_name: true });

/** A list of cards: one for the volume, if the projector has one. */
function volumeTile(hass, projector) {
  const has = (feature) => supports(hass, projector, feature);
  if (!has(Feature.VOLUME_STEP)) return [];
  const control = has(Feature.VOLUME_SET)
    ? { type: "media-player-volume-slider", show_mute_button: false }
    : { type: "media-player-playback", controls: ["volume_down", "volume_up"] };
  return [
    tile(projector.player, {
      name: labelsFor(hass.language).volume,
      icon: "mdi:volume-high",
      hide_state: true,
      features: [control],
      ...WIDE_WITH_CONTROL,
    }),
  ];
}

function placeOf(key, entry) {
  if (MUTES.has(key)) return "controls";
  if (LENS.test(key)) return "lens";
  if (WEAR.test(key)) return "wear";
  return { config: "settings", diagnostic: "status" }[entry.entity_category] ?? "controls";
}

/** A tile for each choice or range in this place, its switches, and one list of the rest. */
function cardsAt(place, projector) {
  const tiles = [];
  const switches = [];
  const rows = [];
  for (const [key, entry] of projector.entities) {
    if (COVERED.has(key) || placeOf(key, entry) !== place) continue;
    const control = CONTROLS[key.split(".")[0]];
    if (control) tiles.push(tile(entry.entity_id, { ...control, ...WIDE_WITH_CONTROL }));
    else if (key.startsWith("switch.")) switches.push(entry.entity_id);
    else rows.push(named(entry.entity_id));
  }
  const lists = [
    { type: `custom:${TYPE}-switches`, entities: switches },
    { type: "entities", entities: rows, state_color: true },
  ];
  return [...tiles, ...lists.filter((list) => list.entities.length)];
}

/** A list of cards: the hours of use on each day, if they are counted and recorded. */
function graph(hass, projector) {
  const lights = [...projector.entities.keys()].filter((key) => LIGHT_HOURS.test(key));
  const entities = (lights.length ? lights : ["sensor.operating_hours"])
    .map(projector.entityId)
    .filter(Boolean);
  if (!entities.length || !hass.config.components.includes("history")) return [];
  return [
    heading(labelsFor(hass.language).daily, undefined, { heading_style: "subtitle" }),
    {
      type: "statistics-graph",
      entities: entities.map(named),
      stat_types: ["change"],
      period: "day",
      chart_type: "bar",
      days_to_show: GRAPH_DAYS,
      hide_legend: entities.length === 1,
      grid_options: { columns: 12, rows: 4 },
    },
  ];
}
