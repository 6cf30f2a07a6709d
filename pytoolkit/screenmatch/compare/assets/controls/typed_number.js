// A field for a number as people type it. The browser's own would read 0,5 as 5.

import { complain, element } from "../dom.js";

/** Return the number that text spells, or NaN. No limit here is so high that a comma marks 1,000. */
function numberIn(text) {
  const plain = text
    .normalize("NFKC")
    .replace(",", ".")
    .replace(/[\u2010-\u2014−]/, "-");
  return Number(/^\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*(?:°|deg|degrees)?\s*$/i.exec(plain)?.[1]);
}

/** Return a field that hands a number from `low` to `high` to `set`, and refuses anything else. */
export function numberField(id, label, [low, high], set) {
  const field = element("input", {
    id,
    type: "text",
    inputMode: "decimal",
    autocomplete: "off",
    ariaLabel: label,
  });
  field.onchange = () => {
    const [typed, value] = [field.value, numberIn(field.value)];
    const valid = value >= low && value <= high;
    complain(valid ? "" : `${label} must be a number from ${low} to ${high}, not “${typed}”.`);
    field.value = field.dataset.shown;
    if (valid) set(value);
  };
  return field;
}

export function showNumber(field, text) {
  // Writing the same text again would wipe out what is being typed.
  if (field.dataset.shown !== text) field.value = field.dataset.shown = text;
}
