// The blind test: which of two small copies, in random order, looks more like the large original?

import { randomShare } from "../dom.js";
import { wilson } from "./intervals.js";

export const BLIND = {
  fileName: "blind-test",
  introduction:
    "Two small copies come in random order, one of them corrected. Say which looks more like " +
    "the large original. The tally comes at the end.",
  question: "Which looks more like the original, A or B?",

  obstacle: () => "",

  draw: () => ({ corrected: randomShare() < 0.5 ? "A" : "B" }),

  accepts: (value) => ["A", "B"].includes(value),

  cells: ({ corrected }, answer, { strength }) => ({
    strength,
    corrected,
    answer,
    chose: answer === corrected ? "corrected" : "original",
  }),

  result(rows) {
    const total = rows.length;
    const count = rows.filter((row) => row.chose === "corrected").length;
    const [low, high] = wilson(count, total);
    const percent = (share) => `${Math.round(100 * share) + 0}%`;
    let verdict = "That could be chance.";
    if (low > 0.5) verdict = "The corrected copy matched better.";
    if (high < 0.5) verdict = "The uncorrected copy matched better.";
    return {
      text:
        `You chose the corrected copy in ${count} of ${total} trials: ${percent(count / total)}, ` +
        `with a 95% interval of ${percent(low)} to ${percent(high)}. ${verdict}`,
    };
  },
};
