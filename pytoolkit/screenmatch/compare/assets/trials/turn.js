// One observer's turn at a trial, on the device that they look at.

import { IS_PHONE, clamp, sleep } from "../dom.js";
import { impose, state, watch } from "../state.js";

const BLANK = 400; // milliseconds between two copies, or their difference would show as a flicker

// `phase` goes from "clearing" to "blank", "coming" and "shown". It moves on as the stage is drawn,
// so that a slow device neither skips the blank nor takes an answer about an unseen picture.
export let turn = {};

let deliver = null;

function followTrial() {
  const { id, start } = state.trial ?? {};
  if (id !== turn.id) turn = id ? { id, phase: "clearing", letter: "A", strength: start } : {};
}

/** Call before any other watcher is added. `receiver` is given each answer. */
export function connectTurn(receiver) {
  deliver = receiver;
  watch(followTrial);
}

/** Return whether the small copies are to be drawn. */
export const isRevealed = () => ["coming", "shown"].includes(turn.phase);

/** Return whether this device shows the small copy that is being adjusted. */
export const adjustsHere = () => state.view === "match" && state.phoneAdjusts === IS_PHONE;

const isOpen = () => turn.phase === "shown" && !turn.answer;

/** Return whether an answer would be taken. A strength that nobody has moved is no match. */
export const canAnswer = () => isOpen() && (state.view !== "match" || Boolean(turn.moved));

/** Return the settings to draw with. */
export const drawnSettings = () => ({
  ...state.settings,
  strength: turn.strength ?? state.settings.strength,
});

/** Note that the stage has been drawn. */
export async function noteDrawn() {
  const drawn = turn;
  if (drawn.phase === "coming") {
    drawn.phase = "shown";
    drawn.since ??= performance.now();
    impose({});
  } else if (drawn.phase === "clearing") {
    drawn.phase = "blank";
    await sleep(BLANK);
    drawn.phase = "coming";
    impose({});
  }
}

/** Bring one copy of the blind test on to a phone, which has room for only one. */
export function showLetter(letter) {
  if (!state.trial || letter === turn.letter || turn.answer) return;
  turn = { ...turn, letter, phase: "clearing" };
  impose({});
}

/** Move the strength by a share of its range. */
export function nudge(share) {
  if (!adjustsHere() || !isOpen() || !share) return;
  const { low, high, direction } = state.trial;
  turn.strength = clamp(turn.strength + direction * share * (high - low), low, high);
  turn.moved = true;
  impose({});
}

/** Answer with a letter in the blind test, or else with the strength on show. */
export function giveAnswer(value = turn.strength) {
  if (!canAnswer()) return;
  const seconds = Math.round(performance.now() - turn.since) / 1000;
  turn.answer = { trial: turn.id, value, seconds };
  deliver(turn.answer);
}
