// Runs a test on the desktop: its trials one after another, and then its result.

import { methodOptions, savePreset } from "../controls/command.js";
import { byId, page, randomId } from "../dom.js";
import { framed } from "../drawing/method.js";
import { currentPicture, framingOf, pictures } from "../pictures/pictures.js";
import { impose, state, update } from "../state.js";
import { saveAnswers } from "./answers.js";
import { BLIND } from "./blind.js";
import { MATCH } from "./match.js";

// By their views. `obstacle` says why a test cannot start, `draw` makes a trial's random choices,
// `cells` gives an answer's own columns, and `result` sums the rows up.
export const TESTS = { match: MATCH, blind: BLIND };

const sittings = { match: { rows: [] }, blind: { rows: [] } };

const unsaved = ({ rows, saved }) => rows.length > 0 && !saved;

/** Return the result of the test on show, if it has any answers. */
export function currentResult() {
  const { rows } = sittings[state.view];
  return rows.length ? TESTS[state.view].result(rows) : null;
}

function nextTrial() {
  const { pool, rows, total } = sittings[state.view];
  const picture = pool[rows.length % pool.length];
  const drawn = TESTS[state.view].draw(framingOf(pictures[picture]));
  impose({ picture, trial: { id: randomId(), number: rows.length + 1, total, ...drawn } });
  byId("stage").focus({ preventScroll: true }); // a ring on A or B would suggest an answer
}

function startTest() {
  const discard = () => confirm("The last test’s answers are not saved. Discard them?");
  if (unsaved(sittings[state.view]) && !discard()) return;
  // Stills of one origin take turns, and a clip stands alone.
  const chosen = currentPicture();
  const alike = (each) =>
    each === chosen || (!each.timeline && !chosen.timeline && !each.file === !chosen.file);
  const pool = pictures.flatMap((each, index) => (alike(each) ? [index] : []));
  const total = Number(byId("trials").value);
  sittings[state.view] = { pool, rows: [], total, settings: state.settings };
  update({ zoom: { scale: 1, x: 0.5, y: 0.5 } });
  nextTrial();
  byId("test").scrollIntoView({ block: "nearest" });
}

export function stopTest() {
  if (!state.trial) return;
  impose({ trial: null });
  byId(currentResult() ? "save-answers" : "start").focus({ preventScroll: true });
  byId("test").scrollIntoView({ block: "nearest" });
}

/** Take an answer from the "desktop" or the "phone", if it is to the trial on show. */
export function takeAnswer({ trial: id, value, seconds }, device) {
  const { trial, settings, view } = state;
  if (!trial || trial.id !== id || !TESTS[view].accepts(value)) return;
  const picture = currentPicture();
  const { source, target, lightness, colour, tone } = settings;
  const { angles } = framed(settings, framingOf(picture));
  sittings[view].rows.push({
    trial: trial.number,
    file: picture.file ?? page.name,
    picture: picture.label,
    ...methodOptions(),
    ...{ source, target, lightness, colour, tone },
    source_angle: Number(angles[0].toFixed(2)),
    target_angle: Number(angles[1].toFixed(2)),
    ...TESTS[view].cells(trial, value, settings),
    seconds,
    answered_on: device,
  });
  if (trial.number < trial.total) nextTrial();
  else stopTest();
}

/** Return the settings that the matches were made with, at the strength that they found. */
const matchedSettings = () => ({ ...sittings.match.settings, strength: currentResult().strength });

export function connectSitting() {
  byId("start").onclick = startTest;
  byId("stop").onclick = stopTest;
  byId("save-answers").onclick = () => {
    const sitting = sittings[state.view];
    saveAnswers(TESTS[state.view].fileName, byId("observer").value.trim(), sitting.rows);
    sitting.saved = true;
  };
  byId("save-match").onclick = () => savePreset(matchedSettings(), [], currentResult().text);
  byId("use-match").onclick = () => update({ settings: matchedSettings(), view: "sizes" });
  addEventListener("beforeunload", (event) => {
    if (Object.values(sittings).some(unsaved)) event.preventDefault();
  });
}
