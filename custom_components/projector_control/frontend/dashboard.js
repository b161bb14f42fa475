// The list of views. Each is a strategy of its own, which runs only when the view is opened.

import { labelsFor } from "./labels.js";
import { TYPE, findProjectors } from "./projectors.js";

// From this many projectors on, tiles no longer fit a screen.
const TABLE_FROM = 12;
const TABLE = {
  type: "panel",
  cards: [{ type: `custom:${TYPE}-table`, full_view: true }],
};

export function dashboard(hass, config) {
  const { projectors: title, table } = labelsFor(hass.language);
  const projectors = findProjectors(hass);
  const many = projectors.length >= Math.max(1, config.table_from ?? TABLE_FROM);
  return {
    title,
    views: [
      {
        title,
        path: "overview",
        ...(many ? TABLE : { strategy: { type: `custom:${TYPE}-overview` } }),
      },
      { title: table, path: "table", subview: true, back_path: "overview", ...TABLE },
      ...projectors.map((projector) => ({
        title: projector.name,
        path: projector.path,
        subview: true,
        back_path: "overview",
        strategy: { type: `custom:${TYPE}-projector`, device: projector.deviceId },
      })),
    ],
  };
}
