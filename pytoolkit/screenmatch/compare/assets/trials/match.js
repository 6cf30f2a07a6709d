// Find my strength: the observer adjusts the small copy until it looks like the large original.

import { randomShare } from "../dom.js";
import { largestStrength } from "../drawing/method.js";
import { currentPicture, framingOf } from "../pictures/pictures.js";
import { state } from "../state.js";
import { medianOf } from "./intervals.js";

const REACH = 3; // the largest strength on offer, either side of 0
const LEAST_STEP = 0.1; // at the largest strength; less would leave the picture all but unchanged

const rounded = (value, digits) => Number(value.toFixed(digits)) + 0; // which turns -0 into 0

function verdictOn([low, high]) {
  if (low > 0) return "The correction helped you to match the original.";
  if (high < 0) return "You matched the original with the opposite of the correction.";
  return "The interval includes 0, so these matches do not show that you need any correction.";
}

export const MATCH = {
  fileName: "strength",
  introduction:
    "Turn the dial until the small copy looks like the large original in contrast and colour. " +
    "It starts somewhere else each time. Your strength comes at the end.",
  question: "Turn the dial until the small copy looks like the original.",

  obstacle(live) {
    if (!live) return "This test needs a page that corrects live, and these are fixed pictures.";
    const usable =
      largestStrength(state.settings, framingOf(currentPicture()), LEAST_STEP) <= REACH;
    return usable ? "" : "With these screens and trims, no strength would change the picture.";
  },

  // All is as likely below 0 as above, so an observer who sees no difference finds 0. The ends and
  // the direction vary, so that no count of clicks and no habit of the hand leads to a strength.
  draw(framing) {
    const reach = Math.min(REACH, largestStrength(state.settings, framing));
    const [low, high] = [-1, 1].map((side) => side * reach * (0.99 - 0.25 * randomShare()));
    const start = low + (high - low) * randomShare();
    return { low, high, start, direction: randomShare() < 0.5 ? -1 : 1 };
  },

  accepts: Number.isFinite,

  cells: ({ low, high, start }, matched) => ({
    lowest: rounded(low, 3),
    highest: rounded(high, 3),
    start: rounded(start, 3),
    matched: rounded(matched, 3),
  }),

  result(rows) {
    const { median, interval } = medianOf(rows.map((row) => row.matched));
    const strength = rounded(median, 2);
    const figure = `Your median strength is ${strength}, from ${rows.length} of your matches`;
    if (!interval) return { text: `${figure}. An interval and a preset take at least 6.` };
    const stopped = rows.filter((row) => [row.lowest, row.highest].includes(row.matched)).length;
    const [low, high] = interval.map((end) => rounded(end, 2));
    const text =
      `${figure}, with a 95% interval of ${low} to ${high}. ${verdictOn([low, high])}` +
      (stopped ? ` The dial was at an end in ${stopped} of them.` : "");
    return { text, strength };
  },
};
