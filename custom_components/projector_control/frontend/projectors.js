// Finds the projectors, and their entities, in the frontend's registries.

export const DOMAIN = "projector_control";
export const TYPE = "projector-control";

// Home Assistant's MediaPlayerEntityFeature.
export const Feature = {
  VOLUME_SET: 4,
  TURN_OFF: 256,
  VOLUME_STEP: 1024,
  SELECT_SOURCE: 2048,
};

const PLAYER = "media_player.projector";
const LAYOUT_SOURCES = ["entities", "devices", "areas", "language"];

/** Whether anything has changed that decides which cards there are, or what they are called. */
export const layoutChanged = (before, after) =>
  LAYOUT_SOURCES.some((source) => before[source] !== after[source]);

/** The path of a projector's view, within the dashboard. */
export const viewPath = (deviceId) => `projector-${deviceId}`;

let last;

/**
 * Every projector whose media player is enabled and not hidden, by name.
 *
 * `entities` maps "domain.translation_key" to a registry entry, since the user can change an
 * entity's id. The answer is kept, as it is needed at every state change in the house.
 */
export function findProjectors(hass) {
  if (!last || layoutChanged(last.hass, hass)) {
    last = { hass, projectors: search(hass) };
  }
  return last.projectors;
}

function search(hass) {
  const devices = new Map();
  for (const entry of Object.values(hass.entities)) {
    if (entry.platform !== DOMAIN || entry.hidden || !hass.devices[entry.device_id]) continue;
    if (!devices.has(entry.device_id)) devices.set(entry.device_id, new Map());
    const [domain] = entry.entity_id.split(".");
    devices.get(entry.device_id).set(`${domain}.${entry.translation_key}`, entry);
  }
  const { compare } = new Intl.Collator(hass.language, { numeric: true });
  return [...devices]
    .filter(([, entities]) => entities.has(PLAYER))
    .map(([id, entities]) => describe(hass, hass.devices[id], entities))
    .sort((a, b) => compare(a.name, b.name));
}

function describe(hass, device, entities) {
  const player = entities.get(PLAYER);
  return {
    deviceId: device.id,
    name: device.name_by_user || device.name || player.entity_id,
    area: hass.areas[player.area_id ?? device.area_id],
    path: viewPath(device.id),
    player: player.entity_id,
    entities,
    entityId: (key) => entities.get(key)?.entity_id,
  };
}

/** Whether the projector's media player has a `Feature`. */
export const supports = (hass, projector, feature) =>
  Boolean(hass.states[projector.player]?.attributes.supported_features & feature);
