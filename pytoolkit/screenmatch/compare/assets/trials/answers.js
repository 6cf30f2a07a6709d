// A test's answers as a CSV file, which `screenmatch pool` reads.

import { download, page } from "../dom.js";

const FORMAT = 1;

function csvCell(value) {
  if (typeof value !== "string") return value;
  // A spreadsheet would run a name that starts like a formula.
  const text = value.replace(/^(?=\s*[=+@-]|[\t\r])/, "'");
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Offer rows, which all have the same keys, as a file named after the test and the observer. */
export function saveAnswers(test, observer, answers) {
  const rows = answers.map((row) => ({ format: FORMAT, observer, ...row, version: page.version }));
  const lines = [Object.keys(rows[0]), ...rows.map(Object.values)];
  const text = lines.map((cells) => `${cells.map(csvCell).join()}\r\n`).join("");
  const name = [test, ...(observer.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [])].join("-");
  download(`${name}.csv`, "text/csv", `\ufeff${text}`); // the mark tells Excel that it is UTF-8
}
