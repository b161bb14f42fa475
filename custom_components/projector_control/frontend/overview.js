// The first view of a small site: problems, and then every projector by area.

import { heading, navigate, notice, perform, tile } from "./cards.js";
import { labelsFor } from "./labels.js";
import { DOMAIN, Feature, TYPE, findProjectors, supports } from "./projectors.js";

const COLUMNS = 3;
const READINGS = ["sensor.power_status", "sensor.light_hours"];

/** Whether a projector has just been found to have a power switch, which no registry shows. */
export const switchesChanged = (before, after) =>
  findProjectors(after).some(
    (each) => supports(before, each, Feature.TURN_OFF) !== supports(after, each, Feature.TURN_OFF),
  );

export function overview(hass) {
  const labels = labelsFor(hass.language);
  const projectors = findProjectors(hass);
  if (!projectors.length) {
    const add = {
      text: labels.add,
      icon: "mdi:plus",
      tap_action: navigate(`/config/integrations/dashboard/add?domain=${DOMAIN}`),
    };
    return notice(labels.empty, labels.emptyHint, hass.user?.is_admin ? [add] : []);
  }

  // In the order that the user has given the areas, and then those without one.
  const groups = [...Object.values(hass.areas), undefined]
    .map((area) => ({ area, members: projectors.filter((each) => each.area === area) }))
    .filter(({ members }) => members.length);
  const columns = Math.min(COLUMNS, groups.length);
  return {
    type: "sections",
    max_columns: columns,
    badges: [
      ...allOff(hass, projectors, "shortcut", labels.allOffQuestion),
      { type: "shortcut", text: labels.table, icon: "mdi:table", tap_action: navigate("table") },
    ],
    sections: [
      { column_span: columns, strategy: { type: `custom:${TYPE}-attention` } },
      ...groups.map((group) => areaSection(hass, group, groups.length === 1)),
    ],
  };
}

function areaSection(hass, { area, members }, alone) {
  const labels = labelsFor(hass.language);
  const title = area?.name ?? (alone ? labels.projectors : labels.noArea);
  const badges =
    area && !alone && members.length > 1
      ? allOff(hass, members, "button", labels.areaOffQuestion(area.name))
      : [];
  return {
    type: "grid",
    cards: [
      heading(title, area?.icon ?? undefined, { badges }),
      ...members.flatMap((projector) => projectorCards(hass, projector)),
    ],
  };
}

/** A list of badges: one that switches these projectors off, or none if all can only be read. */
function allOff(hass, projectors, type, question) {
  const labels = labelsFor(hass.language);
  const players = projectors
    .filter((projector) => supports(hass, projector, Feature.TURN_OFF))
    .map((projector) => projector.player);
  if (!players.length) return [];
  const action = {
    ...perform("media_player.turn_off", players),
    confirmation: { title: labels.allOff, text: question, confirm_text: labels.turnOff },
  };
  return [{ type, text: labels.allOff, icon: "mdi:power", tap_action: action }];
}

/** A block two rows high: the projector on the left, and its readings on the right. */
function projectorCards(hass, projector) {
  const open = { tap_action: navigate(projector.path), icon_tap_action: navigate(projector.path) };
  const readings = READINGS.map(projector.entityId).filter(Boolean);
  const power = { type: "media-player-playback", controls: ["power"] };
  return [
    tile(projector.player, {
      ...open,
      name: projector.name,
      state_content: ["state", "source"],
      features: supports(hass, projector, Feature.TURN_OFF) ? [power] : [],
      grid_options: { columns: readings.length ? 6 : 12, rows: 2 },
    }),
    ...readings.map((entity) =>
      tile(entity, { ...open, grid_options: { columns: 6, rows: 2 / readings.length } }),
    ),
  ];
}
