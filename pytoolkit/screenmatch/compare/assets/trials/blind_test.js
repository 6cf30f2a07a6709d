// The blind test: which of two small copies, in random order, looks more like the large original?

import { byId, download, page, say, sleep } from "../dom.js";
import { currentPicture, pictures } from "../pictures/pictures.js";
import { state, update } from "../state.js";

const BLANK = 400; // milliseconds between trials, or a change of sides would show as a flicker
const Z = 1.959964; // for 95%

let sitting = { answers: [] };

const randomWord = () => crypto.getRandomValues(new Uint32Array(1))[0];

/** Return Wilson's score interval for a proportion. */
function wilson(count, total) {
  const centre = (count + Z ** 2 / 2) / (total + Z ** 2);
  const reach = (Z * Math.sqrt((count * (total - count)) / total + Z ** 2 / 4)) / (total + Z ** 2);
  return [centre - reach, centre + reach];
}

function tally() {
  const total = sitting.answers.length;
  const count = sitting.answers.filter((answer) => answer.chose === "corrected").length;
  const [low, high] = wilson(count, total);
  const percent = (share) => `${Math.round(100 * share) + 0}%`;
  let verdict = "That could be chance.";
  if (low > 0.5) verdict = "The corrected copy matched better.";
  if (high < 0.5) verdict = "The uncorrected copy matched better.";
  return (
    `You chose the corrected copy in ${count} of ${total} trials: ${percent(count / total)}, ` +
    `with a 95% interval of ${percent(low)} to ${percent(high)}. ${verdict}`
  );
}

async function nextTrial() {
  const { pool, answers, total } = sitting;
  const corrected = "AB"[randomWord() % 2];
  const trial = { id: randomWord(), number: answers.length + 1, total, corrected, shown: false };
  update({ trial, picture: pool[answers.length % pool.length] });
  await sleep(BLANK);
  if (state.trial !== trial) return;
  sitting.since = performance.now();
  update({ trial: { ...trial, shown: true } });
}

const unsaved = () => sitting.answers.length > 0 && !sitting.saved;

function startTest() {
  if (unsaved() && !confirm("The last test’s answers are not saved. Discard them?")) return;
  // Stills of one origin take turns, and a clip stands alone.
  const chosen = currentPicture();
  const alike = (each) =>
    each === chosen || (!each.rate && !chosen.rate && !each.file === !chosen.file);
  const pool = pictures.flatMap((each, index) => (alike(each) ? [index] : []));
  sitting = { pool, answers: [], total: Number(byId("trials").value) };
  update({ zoom: { scale: 1, x: 0.5, y: 0.5 } });
  nextTrial();
  byId("stage").focus({ preventScroll: true }); // a ring on A or B would suggest an answer
}

export function stopTest() {
  if (!state.trial) return;
  update({ trial: null });
  byId(sitting.answers.length ? "save-answers" : "start").focus({ preventScroll: true });
}

/** Take an answer, "A" or "B", from the "desktop" or the "phone". */
export function answerTrial(choice, device, id = state.trial?.id) {
  const { trial, settings } = state;
  if (!trial?.shown || trial.id !== id || !["A", "B"].includes(choice)) return;
  const picture = currentPicture();
  sitting.answers.push({
    trial: trial.number,
    file: picture.file ?? page.name,
    picture: picture.label,
    model: page.model.name,
    ...settings,
    source_angle: Number(sitting.angles[0].toFixed(2)),
    target_angle: Number(sitting.angles[1].toFixed(2)),
    corrected: trial.corrected,
    answer: choice,
    chose: choice === trial.corrected ? "corrected" : "original",
    seconds: Math.round(performance.now() - sitting.since) / 1000,
    answered_on: device,
  });
  if (trial.number < trial.total) nextTrial();
  else stopTest();
}

function csvCell(value) {
  if (typeof value === "number") return value;
  // A spreadsheet would run a name that starts like a formula.
  const text = value.replace(/^(?=\s*[=+@-]|[\t\r])/, "'");
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function saveAnswers() {
  const rows = [Object.keys(sitting.answers[0]), ...sitting.answers.map(Object.values)];
  const text = rows.map((row) => `${row.map(csvCell).join()}\r\n`).join("");
  download("blind-test.csv", "text/csv", `\ufeff${text}`); // the mark tells Excel that it is UTF-8
  sitting.saved = true;
}

/** Note the angles at which the picture has been drawn. */
export function noteAngles(angles) {
  sitting.angles = angles;
}

export function showTest() {
  const { trial } = state;
  let text =
    "Two small copies come in random order, one of them corrected. Say which looks more like " +
    "the large original. The tally comes at the end.";
  if (trial) {
    text = `Trial ${trial.number} of ${trial.total}. Which looks more like the original, A or B?`;
  } else if (sitting.answers.length) {
    text = tally();
  }
  say("test-text", text);
  say("start", sitting.answers.length ? "Start again" : "Start");
  byId("test-idle").hidden = Boolean(trial);
  byId("test-running").hidden = !trial;
  byId("save-answers").hidden = !sitting.answers.length;
}

export function connectTest() {
  byId("start").onclick = startTest;
  byId("stop").onclick = stopTest;
  byId("answer-a").onclick = () => answerTrial("A", "desktop");
  byId("answer-b").onclick = () => answerTrial("B", "desktop");
  byId("save-answers").onclick = saveAnswers;
  addEventListener("beforeunload", (event) => {
    if (unsaved()) event.preventDefault();
  });
}
