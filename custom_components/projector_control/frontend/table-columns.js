// The table's columns and filters: what each shows, and what it sorts by.

import { labelsFor } from "./labels.js";
import { faultsText, heldFor, isAway, isOn, powerText } from "./words.js";

// As for the repair notice: this many per cent leave time to order a lamp.
const LAMP_DUE = 5;
const POWER_ORDER = ["on", "warming_up", "cooling_down", "standby", "locked_out", "unreachable"];
// A language that writes numbers as each of Home Assistant's number formats does.
const NUMBER_FORMATS = {
  comma_decimal: "en-US",
  decimal_comma: "de",
  space_comma: "fr",
  quote_decimal: "de-CH",
  none: "en-US",
};

export const FILTERS = {
  all: () => true,
  on: isOn,
  attention: (row) => row.needs_attention,
  unreachable: isAway,
};

export const OPTIONAL = ["address", "serial_number", "firmware"];
export const USUAL = [
  "name",
  "area",
  "power",
  "source",
  "faults",
  "light_hours",
  "light_life",
  "filter",
  "model",
];

/** The format of numbers in the user's profile. */
export function numberFormat(hass, options) {
  const chosen = hass.locale?.number_format;
  const language = chosen === "system" ? undefined : (NUMBER_FORMATS[chosen] ?? hass.language);
  return new Intl.NumberFormat(language, { useGrouping: chosen !== "none", ...options });
}

const joined = (...parts) => parts.filter(Boolean).join(" · ");
const leadingTo = (now, next) => [now, next && `→ ${next}`].filter(Boolean).join(" ");

function address({ host, port, serial_port: serialPort }) {
  if (!host || !port) return host ?? serialPort;
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}

/**
 * Each column that this user may see, by key. It has a least `width`, a share of the rest (`grow`),
 * its `text`, and may have a `value` to sort by and a `tone` to be shown in.
 */
export function columnsFor(hass) {
  const labels = labelsFor(hass.language);
  const whole = numberFormat(hass, { maximumFractionDigits: 0 });
  const share = numberFormat(hass, { style: "percent" });
  const hours = (value) => (value === null ? "" : `${whole.format(value)} h`);
  const percent = (value) => (value === null ? "" : share.format(value / 100));
  const plain = (key, width, grow) => ({ width, grow, text: (row) => row[key] });
  return {
    name: plain("name", 128, 3),
    area: plain("area", 108, 3),
    power: {
      width: 136,
      grow: 1,
      text(row) {
        const held = heldFor(row, "power")?.value ?? isOn(row);
        const blanked = row.power === "on" && row.blanked && labels.blanked;
        const next = held !== isOn(row) && (held ? labels.on : labels.off);
        return leadingTo(joined(powerText(hass, row.power), blanked), next);
      },
      value: (row) => (row.power ? POWER_ORDER.indexOf(row.power) : null),
      tone: (row) => row.power,
    },
    source: {
      width: 88,
      grow: 1,
      text: (row) => {
        const held = heldFor(row, "input")?.label;
        return held ? leadingTo("", held) : row.source;
      },
    },
    faults: { width: 120, grow: 5, text: (row) => faultsText(hass, row), tone: () => "bad" },
    light_hours: {
      width: 112,
      numeric: true,
      text: (row) => hours(row.light_hours),
      value: (row) => row.light_hours,
    },
    light_life: {
      width: 84,
      numeric: true,
      text: (row) => percent(row.light_life),
      value: (row) => row.light_life,
      tone: (row) => row.light_life <= LAMP_DUE && "bad",
    },
    filter: {
      width: 100,
      numeric: true,
      text: (row) => joined(hours(row.filter_hours), percent(row.filter_life)),
      // Those without a counter of their own come first, from the freshest.
      value: (row) => row.filter_hours ?? (row.filter_life === null ? null : -1 - row.filter_life),
      tone: (row) => row.filter_life === 0 && "bad",
    },
    model: plain("model", 100, 2),
    ...(hass.user?.is_admin && { address: { width: 160, grow: 1, text: address } }),
    serial_number: plain("serial_number", 132, 1),
    firmware: plain("firmware", 100, 1),
  };
}

/** A comparison of rows by a column, and then by name. Empty cells come last either way. */
export function comparison(language, column, descending) {
  const { compare } = new Intl.Collator(language, { numeric: true });
  const value = column.value ?? ((row) => column.text(row) || null);
  const known = new WeakMap();
  const of = (row) => (known.has(row) ? known : known.set(row, value(row))).get(row);
  return (a, b) => {
    const [x, y] = [of(a), of(b)];
    if (x === y) return compare(a.name, b.name) || (a.device_id < b.device_id ? -1 : 1);
    if (x === null || y === null) return x === null ? 1 : -1;
    return (typeof x === "number" ? x - y : compare(x, y)) * (descending ? -1 : 1);
  };
}

/** Text without case, accents and the width of its characters. */
const folded = (text) =>
  text
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase()
    .replaceAll("ß", "ss");

/** A function that returns the rows with a phrase in any column, or else with all its words. */
export function searcher(columns) {
  const searched = Object.values(columns).filter((column) => !column.numeric);
  const known = new WeakMap();
  const cells = (row) => {
    if (!known.has(row)) {
      const texts = [...searched.map((column) => column.text(row)), row.manufacturer];
      known.set(row, folded(texts.filter(Boolean).join("\n")));
    }
    return known.get(row);
  };
  return (search, rows) => {
    const phrase = folded(search).trim().replace(/\s+/g, " ");
    if (!phrase) return rows;
    // "Room 12" means that room, and not every room with a 12 in its serial number.
    const exact = rows.filter((row) => cells(row).includes(phrase));
    const words = phrase.split(" ");
    return exact.length ? exact : rows.filter((row) => words.every((w) => cells(row).includes(w)));
  };
}
