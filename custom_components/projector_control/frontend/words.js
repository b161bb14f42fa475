// A projector's state in the user's language.

import { labelsFor } from "./labels.js";
import { DOMAIN } from "./projectors.js";

const translated = (hass, path) => hass.localize(`component.${DOMAIN}.entity.${path}`);

function readable(slug) {
  const words = slug.replaceAll("_", " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** A fault's name. A projector can also give a bare code, or words of its own. */
export function faultText(hass, name) {
  const known = translated(hass, `binary_sensor.problem.state_attributes.faults.state.${name}`);
  if (known) return known;
  const [, before, rest, after] = /^(?:(error|alarm|fault|warning)_)?(.*?)(?:_(error|warning))?$/s.exec(
    name,
  );
  const what = readable(rest).replace(/\b\w*\d\w*\b/g, (code) =>
    /^[\da-z]?[\da-f]+$/i.test(code) ? code.toUpperCase() : code,
  );
  const level = before ?? after;
  return level ? labelsFor(hass.language)[level === "warning" ? level : "error"](what) : what;
}

export const faultsText = (hass, row) =>
  (row.faults ?? []).map((name) => faultText(hass, name)).join(", ");

export function powerText(hass, power) {
  const labels = labelsFor(hass.language);
  return translated(hass, `sensor.power_status.state.${power}`) || labels[power] || labels.unknown;
}

export const isAway = (row) => row.power === "unreachable" || row.power === "locked_out";

export const isOn = (row) => row.power === "on" || row.power === "warming_up";

/** The held command for a key, if there is one. */
export const heldFor = (row, key) => row.held.find((each) => each.key === key);

function heldText(hass, { key, value, label }) {
  const labels = labelsFor(hass.language);
  if (key === "power") return labels.switching(value);
  if (key === "input") return label;
  const names = ["select", "switch", "number", "text"].map((domain) =>
    translated(hass, `${domain}.${key}.name`),
  );
  const name = names.find(Boolean) ?? labels[key] ?? readable(key);
  if (typeof value === "boolean") return labels.held(name, value ? labels.on : labels.off);
  return labels.held(name, translated(hass, `select.${key}.state.${value}`) || (label ?? value));
}

function timeText(labels, seconds) {
  if (seconds > 90) return labels.minutes(Math.round(seconds / 60));
  return labels.seconds(seconds > 10 ? Math.round(seconds / 5) * 5 : Math.ceil(seconds));
}

/** Such as "Warming up, about 20 s. Then HDMI 2". `now` is on the clock of `performance`. */
export function statusText(hass, row, now) {
  const labels = labelsFor(hass.language);
  let status = powerText(hass, row.power);
  if (row.ends > now) status = labels.about(status, timeText(labels, (row.ends - now) / 1000));
  if (row.power === "on") {
    status = [status, row.source, row.blanked && labels.blanked].filter(Boolean).join(" · ");
  }
  // The power goes first, and is no news while the projector is already on its way there.
  const power = heldFor(row, "power");
  const steps = [
    ...(power && power.value !== isOn(row) ? [power] : []),
    ...row.held.filter((each) => each !== power),
  ].map((each) => heldText(hass, each));
  return steps.length ? labels.then(status, steps) : status;
}
