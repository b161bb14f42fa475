// One projector's view. An entity that is not named here goes where its domain and category say,
// so that one which the user enables shows up.

import { troubleCards, troubleChanged } from "./attention.js";
import { navigate, notice, perform, section, tile } from "./cards.js";
import { labelsFor } from "./labels.js";
import { Feature, findProjectors, supports } from "./projectors.js";
import { LENS_BUTTONS, lensPad, remoteKeys, remotePad } from "./remote.js";

const GRAPH_DAYS = 30;
const LIGHT_HOURS = /^sensor\.light_hours/;
const BADGES = ["sensor.power_status", "binary_sensor.signal"];
// The media player's tile, the pads and the badges do the work of these.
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
const LENS = /\.(.*lens_|zoom$|focus$|shift_)/;
const WEAR = /_(hours|life|replacement|cleaned)(_\d)?$/;
// Half-width tiles come first, so that they leave at most one gap.
const DOMAIN_ORDER = ["switch", "sensor", "binary_sensor", "button", "select", "number", "text"];
const INLINE_FEATURES = {
  select: { type: "select-options" },
  number: { type: "numeric-input", style: "slider" },
};

const find = (hass, { device }) => findProjectors(hass).find((each) => each.deviceId === device);

export function projectorView(hass, config) {
  const labels = labelsFor(hass.language);
  const projector = find(hass, config);
  if (!projector) return notice(labels.gone);

  const tiles = tilesByPlace(projector);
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
        playerTile(hass, projector),
        ...tiles.controls,
      ]),
      ...section(labels.remote, "mdi:remote", remotePad(hass, projector)),
      ...section(labels.lens, "mdi:camera-iris", [...lensPad(hass, projector), ...tiles.lens]),
      ...section(labels.hours, "mdi:timer-outline", [...tiles.wear, ...graph(hass, projector)]),
      ...section(labels.settings, "mdi:tune", tiles.settings),
      ...section(labels.status, "mdi:heart-pulse", tiles.status),
    ],
  };
}

/** Whether a state has changed that decides which cards the view has. */
export function abilitiesChanged(before, after, config) {
  const projector = find(after, config);
  if (!projector) return false;
  const abilities = (hass) =>
    `${hass.states[projector.player]?.attributes.supported_features} ${remoteKeys(hass, projector)}`;
  return abilities(before) !== abilities(after) || troubleChanged(before, after, projector);
}

const badge = (entity) => ({ type: "entity", entity, name: { type: "entity" }, show_name: true });

function playerTile(hass, projector) {
  const has = (feature) => supports(hass, projector, feature);
  const features = [
    has(Feature.TURN_OFF) && { type: "media-player-playback", controls: ["power"] },
    has(Feature.SELECT_SOURCE) && { type: "media-player-source" },
    has(Feature.VOLUME_SET)
      ? { type: "media-player-volume-slider", show_mute_button: false }
      : has(Feature.VOLUME_STEP) && {
          type: "media-player-playback",
          controls: ["volume_down", "volume_up"],
        },
  ];
  return tile(projector.player, {
    name: projector.name,
    state_content: ["state", "source"],
    features: features.filter(Boolean),
    grid_options: { columns: 12 },
  });
}

function tilesByPlace(projector) {
  const places = { controls: [], lens: [], wear: [], settings: [], status: [] };
  for (const domain of DOMAIN_ORDER) {
    for (const [key, entry] of projector.entities) {
      if (key.startsWith(`${domain}.`) && !COVERED.has(key)) {
        places[placeOf(key, entry)].push(entityTile(domain, entry.entity_id));
      }
    }
  }
  return places;
}

function placeOf(key, entry) {
  if (LENS.test(key)) return "lens";
  if (WEAR.test(key)) return "wear";
  return { config: "settings", diagnostic: "status" }[entry.entity_category] ?? "controls";
}

function entityTile(domain, entity) {
  if (domain in INLINE_FEATURES) {
    return tile(entity, {
      features: [INLINE_FEATURES[domain]],
      features_position: "inline",
      hide_state: domain === "select",
      grid_options: { columns: 12 },
    });
  }
  if (domain === "switch") return tile(entity, { tap_action: { action: "toggle" } });
  if (domain !== "button") return tile(entity);
  // Some of these overwrite a lens memory or a counter, so a stray tap must not press them.
  const press = perform("button.press", entity);
  const action = { ...press, confirmation: true };
  return tile(entity, { hide_state: true, tap_action: action, icon_tap_action: action });
}

/** A list of cards: the hours of use on each day, if they are counted and recorded. */
function graph(hass, projector) {
  const lights = [...projector.entities.keys()].filter((key) => LIGHT_HOURS.test(key));
  const entities = (lights.length ? lights : ["sensor.operating_hours"])
    .map(projector.entityId)
    .filter(Boolean);
  if (!entities.length || !hass.config.components.includes("recorder")) return [];
  return [
    { type: "heading", heading_style: "subtitle", heading: labelsFor(hass.language).daily },
    {
      type: "statistics-graph",
      entities: entities.map((entity) => ({ entity, name: { type: "entity" } })),
      stat_types: ["change"],
      period: "day",
      chart_type: "bar",
      days_to_show: GRAPH_DAYS,
      hide_legend: entities.length === 1,
      grid_options: { columns: 12, rows: 4 },
    },
  ];
}
