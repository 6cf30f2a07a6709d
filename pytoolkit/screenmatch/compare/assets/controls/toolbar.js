// The bars around the pictures, and the page's keys.

import { answerTrial, stopTest } from "../trials/blind_test.js";
import { byId, page, say, span } from "../dom.js";
import { zoomTo } from "./gestures.js";
import { choosePicture } from "./panel.js";
import { pictures } from "../pictures/pictures.js";
import { state, update, updateSettings } from "../state.js";
import { stepFrames, togglePlay } from "../pictures/transport.js";

const main = document.querySelector("main");
const viewButtons = [...document.querySelectorAll("#views input")];

const flip = () => update({ flipped: !state.flipped });

function fill(on) {
  main.classList.toggle("filled", on);
  byId("full-screen").ariaPressed = `${on}`;
}

function toggleFullScreen() {
  const on = !main.classList.contains("filled");
  fill(on);
  if (on)
    main.requestFullscreen?.().catch(() => null); // the window is filled all the same
  else if (document.fullscreenElement) document.exitFullscreen();
}

function nextView() {
  const index = viewButtons.findIndex(({ value }) => value === state.view);
  update({ view: viewButtons[(index + 1) % viewButtons.length].value });
}

function keyActions() {
  const always = {
    F: toggleFullScreen,
    " ": togglePlay,
    ",": () => stepFrames(-1),
    ".": () => stepFrames(1),
  };
  if (state.trial) {
    const [a, b] = ["A", "B"].map((choice) => () => answerTrial(choice, "desktop"));
    return { ...always, a, b, escape: stopTest };
  }
  const turn = (step) => choosePicture((state.picture + step + pictures.length) % pictures.length);
  const zoomBy = (factor) => () => zoomTo(state.zoom.scale * factor);
  return {
    ...always,
    ...Object.fromEntries(
      page.strengths.map((strength, i) => [i + 1, () => updateSettings({ strength })]),
    ),
    f: flip,
    v: nextView,
    escape: () => fill(false),
    "[": () => turn(-1),
    "]": () => turn(1),
    "+": zoomBy(Math.SQRT2),
    "=": zoomBy(Math.SQRT2),
    "-": zoomBy(Math.SQRT1_2),
    0: zoomBy(0),
  };
}

function onKey(event) {
  const { key, target } = event;
  // AltGr, which many keyboards need for [ and ], comes as Ctrl and Alt together.
  const held =
    (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
  if (held || target.matches("[type=number]")) return;
  if (key === " " && target.matches("button, select, [type=checkbox]")) return;
  // By the Shift key and not by the letter's case, which Caps Lock would turn round.
  const name = event.shiftKey && key.toLowerCase() === "f" ? "F" : key.toLowerCase();
  const action = keyActions()[name];
  if (!action) return;
  event.preventDefault(); // or a menu would take the key as a search
  if (!event.repeat || ",.+=-".includes(name)) action();
}

export function connectToolbar() {
  for (const button of viewButtons) button.onchange = () => update({ view: button.value });
  byId("flip").onclick = flip;
  byId("zoom").oninput = ({ target }) => zoomTo(2 ** target.valueAsNumber);
  byId("position").oninput = ({ target }) => update({ wipe: target.valueAsNumber });
  byId("true-size").onchange = ({ target }) => update({ trueSize: target.checked });
  byId("full-screen").onclick = toggleFullScreen;
  main.onfullscreenchange = () => fill(Boolean(document.fullscreenElement));
  byId("scale-colours").style.background = `linear-gradient(to right, ${page.mapColours.join()})`;
  byId("scale-marks").append(
    ...["ΔE00 0", page.mapTop / 2, `${page.mapTop}+`].map((mark) => span(mark)),
  );
  addEventListener("keydown", onKey);
}

export function showToolbar() {
  const { view, trial } = state;
  main.dataset.view = view;
  for (const button of viewButtons) {
    Object.assign(button, { checked: button.value === view, disabled: Boolean(trial) });
  }
  for (const part of document.querySelectorAll("[data-views]")) {
    part.hidden = !part.dataset.views.includes(view);
  }
  byId("flip").ariaPressed = `${state.flipped}`;
  byId("flip").disabled = ["difference", "blind"].includes(view);
  Object.assign(byId("zoom"), { value: Math.log2(state.zoom.scale), disabled: Boolean(trial) });
  say("zoom-value", `${Number(state.zoom.scale.toFixed(1))}×`);
  byId("position").value = state.wipe;
  byId("true-size").checked = state.trueSize;
  // Moving a setting would show which copy it changes.
  byId("panel").inert = Boolean(trial);
}
