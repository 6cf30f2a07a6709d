// Takes an observer through a study. The server knows what has been answered; this tab keeps only
// the name and the calibration, so that a reload carries on and a new sitting measures again.

import { calibrate } from "./calibration.js";
import { clear, Panels, room } from "./stage.js";
import { ask, byId, ignoreDoubleEnter, show, sleep, until } from "./steps.js";
import { TASKS } from "./tasks.js";

const REST = 500; // ms of black between trials, where the study has no cadence of its own
const RETRY = 1000; // ms

let sitting = JSON.parse(sessionStorage.getItem(location.pathname)) ?? {};
let unsaved = null; // an answer that the server has not acknowledged

// Enter may be pressed again before the next step listens.
document.addEventListener("submit", (event) => event.preventDefault());
ignoreDoubleEnter();

function remember(value) {
  sitting = value;
  sessionStorage.setItem(location.pathname, JSON.stringify(sitting));
}

/** Post to the server, for as long as it takes to come back, and return the reply's bytes. */
async function call(name, request) {
  for (;;) {
    let response, bytes;
    try {
      response = await fetch(name, { method: "POST", body: JSON.stringify(request) });
      bytes = await response.arrayBuffer();
    } catch {
      byId("offline").hidden = false;
      await sleep(RETRY);
      continue;
    }
    byId("offline").hidden = true;
    if (!response.ok) throw new Error(new TextDecoder().decode(bytes));
    return bytes;
  }
}

const read = async (name, request) =>
  JSON.parse(new TextDecoder().decode(await call(name, request)));

async function nextState() {
  if (unsaved) await call("answer", unsaved);
  unsaved = null;
  return read("next", sitting);
}

/** Return the id of the step that says why the study cannot be shown now, if there is one. */
function obstacle(state) {
  if (devicePixelRatio !== sitting.ratio) return "moved";
  const [width, height] = room();
  const size = (across, down) =>
    `${across} × ${down} pixels (${(across / sitting.density).toFixed(1)}° × ` +
    `${(down / sitting.density).toFixed(1)}°)`;
  byId("room").textContent =
    `It needs ${size(state.width, state.height)}, and this window has ${size(width, height)}.`;
  const share = Math.min(width / state.width, height / state.height);
  byId("closer").textContent = `${Math.floor((share * sitting.distance) / 10)} cm`;
  return share < 1 ? "too-small" : null;
}

function blank() {
  clear();
  byId("trial").dataset.ticket = "";
  byId("keys").replaceChildren();
  byId("edge").textContent = "";
  byId("question").hidden = true;
}

/** Return the observer's answer, or null if the trial was disturbed and must start again. */
function runTrial(state, buffer) {
  const { trial } = state;
  const panels = new Panels(trial, buffer, state.gap);
  show("trial");
  blank();
  byId("trial").dataset.ticket = trial.ticket;
  byId("progress").textContent =
    trial.ticket === "practice" ? "Practice" : `${state.done + 1} of ${state.total}`;
  return until((finish, on, ended) => {
    const paint = TASKS[state.study](trial, panels, { finish, on, ended });
    on(window, "resize", () => {
      if (obstacle(state)) return finish(null);
      clear();
      paint();
    });
    // A timed showing that nobody saw does not count.
    if (trial.cadence) on(document, "visibilitychange", () => finish(null));
  });
}

/** Run trials until all are done or the observer leaves. Return the button that they left by. */
async function runStudy() {
  let state = await nextState();
  if (state.trial) {
    for (const text of document.querySelectorAll("[data-study]")) {
      text.hidden = text.dataset.study !== state.study;
    }
    byId("practice").hidden = state.trial.ticket !== "practice";
    byId("no-practice").hidden = !byId("practice").hidden;
    byId("so-far").textContent =
      `${sitting.observer}: ${state.done} of ${state.total} trials done.`;
    const button = await ask("instructions");
    if (button) return button;
  }
  let rest = null;
  while (state.trial) {
    const { ticket, cadence } = state.trial;
    const blocked = obstacle(state);
    if (blocked) {
      const button = await ask(blocked, (finish, on) =>
        on(window, "resize", () => obstacle(state) === blocked || finish("")),
      );
      if (button) return button;
      continue;
    }
    show("trial");
    blank();
    const [buffer] = await Promise.all([call("pixels", { ...sitting, ticket }), rest]);
    if (document.hidden) await until((finish, on) => on(document, "visibilitychange", finish));
    if (obstacle(state)) continue;
    const began = performance.now();
    const answer = await runTrial(state, buffer);
    blank();
    rest = sleep(cadence?.off ?? REST);
    if (!answer) continue;
    if (ticket === "practice") {
      remember({ ...sitting, practised: true });
    } else {
      const seconds = (performance.now() - began) / 1000;
      unsaved = { ...sitting, ticket, answer, seconds, simulated: navigator.webdriver };
    }
    state = await nextState();
  }
  byId("thanks").textContent = `Every answer from ${sitting.observer} is saved.`;
  return ask("finished");
}

/** Take one observer from wherever they are to the end. Return the button that they left by. */
async function runSitting() {
  if (!sitting.observer) {
    byId("welcome").reset();
    await ask("welcome");
    const observer = byId("welcome").elements.observer.value;
    const { done, total } = await read("progress", { observer });
    byId("answered").textContent = `“${observer}” has answered ${done} of ${total} trials.`;
    if (done && (await ask("known"))) return "observer";
    remember({ observer });
  }
  if (!sitting.density) remember({ ...sitting, ...(await calibrate()) });
  return runStudy();
}

async function main() {
  for (;;) {
    const button = await runSitting().catch((error) => {
      byId("reason").textContent = error.message;
      return ask("trouble");
    });
    if (button === "observer") remember({});
    if (button === "calibrate") remember({ ...sitting, density: null });
  }
}

for (const button of document.querySelectorAll(".full-screen")) {
  button.hidden = !document.fullscreenEnabled;
  button.onclick = () => document.documentElement.requestFullscreen();
}
main();
