// A test's question, its buttons and its result, on the desktop and on the phone.

import { IS_PHONE, byId, say } from "../dom.js";
import { state } from "../state.js";
import { connectDial } from "./dial.js";
import { TESTS, currentResult } from "./sitting.js";
import { adjustsHere, canAnswer, giveAnswer, showLetter, turn } from "./turn.js";

function showIdle(test, live) {
  const [result, obstacle] = [currentResult(), test.obstacle(live)];
  say("test-text", result?.text ?? (obstacle || test.introduction));
  say("start", result ? "Start again" : "Start");
  Object.assign(byId("start"), { disabled: Boolean(obstacle), title: obstacle });
  byId("save-answers").hidden = !result;
  byId("save-match").hidden = byId("use-match").hidden = result?.strength === undefined;
}

function showRunning(test, { number, total, low, high }) {
  const blind = state.view === "blind";
  const elsewhere = `Answer on the ${IS_PHONE ? "desktop" : "phone"}.`;
  const question = blind || adjustsHere() ? test.question : elsewhere;
  say("test-text", `Trial ${number} of ${total}. ${question}`);
  byId("letters").hidden = !blind || IS_PHONE;
  byId("one-by-one").hidden = !blind || !IS_PHONE;
  byId("dial").hidden = byId("matched").hidden = !adjustsHere();
  say("dial-end", !blind && [low, high].includes(turn.strength) ? "Turn back" : "");
  for (const id of ["answer-a", "answer-b", "choose", "matched"]) byId(id).disabled = !canAnswer();
  say("choose", `${turn.letter} matches better`);
  byId("show-a").ariaPressed = `${turn.letter === "A"}`;
  byId("show-b").ariaPressed = `${turn.letter === "B"}`;
}

export function showTest(live) {
  const { trial, view } = state;
  document.body.classList.toggle("testing", Boolean(trial));
  byId("test").hidden = !TESTS[view];
  byId("test-idle").hidden = Boolean(trial) || IS_PHONE;
  byId("test-running").hidden = !trial;
  if (trial) showRunning(TESTS[view], trial);
  else if (IS_PHONE) say("test-text", "The test starts, and gives its result, on the desktop.");
  else if (TESTS[view]) showIdle(TESTS[view], live);
}

export function connectTestBar() {
  connectDial();
  byId("answer-a").onclick = () => giveAnswer("A");
  byId("answer-b").onclick = () => giveAnswer("B");
  byId("show-a").onclick = () => showLetter("A");
  byId("show-b").onclick = () => showLetter("B");
  byId("choose").onclick = () => giveAnswer(turn.letter);
  byId("matched").onclick = () => giveAnswer();
  // The browser's own ways to a closer look: its menu for a picture, and a touchpad's pinch.
  addEventListener("contextmenu", (event) => state.trial && event.preventDefault());
  addEventListener("wheel", (event) => state.trial && event.ctrlKey && event.preventDefault(), {
    passive: false,
  });
}
