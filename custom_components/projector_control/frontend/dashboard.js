// The list of views. Each is a strategy of its own, which runs only when the view is opened.

import { labelsFor } from "./labels.js";
import { TYPE, findProjectors } from "./projectors.js";

export function dashboard(hass) {
  const title = labelsFor(hass.language).projectors;
  return {
    title,
    views: [
      { title, path: "overview", strategy: { type: `custom:${TYPE}-overview` } },
      ...findProjectors(hass).map((projector) => ({
        title: projector.name,
        path: projector.path,
        subview: true,
        back_path: "overview",
        strategy: { type: `custom:${TYPE}-projector`, device: projector.deviceId },
      })),
    ],
  };
}
