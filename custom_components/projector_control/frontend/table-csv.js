// The table as a file that a spreadsheet opens with a double click, and the list import reads.

import { numberFormat } from "./table-columns.js";
import { tableLabelsFor } from "./table-labels.js";
import { faultsText, powerText } from "./words.js";

const FIELDS = [
  "name",
  "area",
  "host",
  "port",
  "protocol",
  "serial_port",
  "power",
  "source",
  "faults",
  "light_hours",
  "light_life",
  "filter_hours",
  "filter_life",
  "manufacturer",
  "model",
  "serial_number",
  "firmware",
];
const ADDRESS = new Set(["host", "port", "serial_port"]);
// Without it, Excel reads the file in the computer's old code page.
const BYTE_ORDER_MARK = "\ufeff";
// A spreadsheet would run this. Apostrophes count too, so that the import can take ours off again.
const FORMULA = /^'*[=+\-@]/;
// A spreadsheet would make a number or a date of this, and lose its form: 007, 1.10, 3-4, 12E3.
const NUMBER_LIKE = /^\d[\d.,:/ -]*(e[+-]?\d+|%)?$/i;
const HARMLESS_NUMBER = /^(0|[1-9]\d{0,10})$/;

function guarded(text) {
  const line = text.replace(/\p{Cc}+/gu, " ").trim();
  if (FORMULA.test(line)) return `'${line}`;
  return NUMBER_LIKE.test(line) && !HARMLESS_NUMBER.test(line) ? `${line}\t` : line;
}

const quoted = (text) => (/[",;\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

export function csv(hass, rows) {
  const labels = tableLabelsFor(hass.language);
  // Excel expects semicolons wherever the comma is the decimal sign.
  const comma = numberFormat(hass).format(0.5).includes(",");
  const fields = FIELDS.filter((field) => hass.user?.is_admin || !ADDRESS.has(field));
  const cell = (row, field) => {
    const value = row[field];
    if (value == null) return "";
    if (typeof value === "number") return String(value).replace(".", comma ? "," : ".");
    if (field === "power") return powerText(hass, value);
    // An IPv4 address stays as it is, for other programs.
    if (field === "host" && /^[\d.]+$/.test(value)) return value;
    return guarded(field === "faults" ? faultsText(hass, row) : value);
  };
  const lines = [
    fields.map((field) => labels.header[field] ?? labels.column[field]),
    ...rows.map((row) => fields.map((field) => cell(row, field))),
  ];
  const text = lines.map((line) => `${line.map(quoted).join(comma ? ";" : ",")}\r\n`).join("");
  return BYTE_ORDER_MARK + text;
}

export function download(hass, rows) {
  const link = document.createElement("a");
  const today = new Date().toLocaleDateString("sv"); // Swedish writes 2026-12-31.
  link.href = URL.createObjectURL(new Blob([csv(hass, rows)], { type: "text/csv;charset=utf-8" }));
  link.download = `${tableLabelsFor(hass.language).file}-${today}.csv`;
  link.click();
  // The companion apps fetch it some time after the click.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
