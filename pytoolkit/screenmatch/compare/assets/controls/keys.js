// The page's keys.

import { page } from "../dom.js";
import { choosePicture, pictures } from "../pictures/pictures.js";
import { stepFrame, togglePlay } from "../pictures/transport.js";
import { state, updateSettings } from "../state.js";
import { clickDial } from "../trials/dial.js";
import { stopTest } from "../trials/sitting.js";
import { giveAnswer } from "../trials/turn.js";
import { zoomTo } from "./gestures.js";
import { fillWindow, flip, nextView, toggleFullScreen } from "./toolbar.js";

const REPEATING = [",", ".", "+", "=", "-", "arrowleft", "arrowright", "arrowup", "arrowdown"];
const SIGNS = { Comma: ",", Period: ".", BracketLeft: "[", BracketRight: "]" };

let pointed = false; // whether a click, and not the keyboard, put the focus where it is

function trialActions() {
  if (state.view === "blind") return { a: () => giveAnswer("A"), b: () => giveAnswer("B") };
  const [back, on] = [-1, 1].map((direction) => () => clickDial(direction));
  return { arrowleft: back, arrowdown: back, arrowright: on, arrowup: on, enter: giveAnswer };
}

function keyActions() {
  const always = {
    F: toggleFullScreen,
    " ": togglePlay,
    ",": () => stepFrame(-1),
    ".": () => stepFrame(1),
  };
  if (state.trial) return { ...always, ...trialActions(), escape: stopTest };
  const leaf = (step) => choosePicture((state.picture + step + pictures.length) % pictures.length);
  const zoomBy = (factor) => () => zoomTo(state.zoom.scale * factor);
  return {
    ...always,
    ...Object.fromEntries(
      page.strengths.map((strength, i) => [i + 1, () => updateSettings({ strength })]),
    ),
    f: flip,
    v: nextView,
    escape: () => fillWindow(false),
    "[": () => leaf(-1),
    "]": () => leaf(1),
    "+": zoomBy(Math.SQRT2),
    "=": zoomBy(Math.SQRT2),
    "-": zoomBy(Math.SQRT1_2),
    0: zoomBy(0),
  };
}

function keyName({ key, code, shiftKey }) {
  // A layout of another alphabet, such as Cyrillic, goes by the key's place.
  const foreign = /^(?!\p{Script=Latin})\p{L}$/u.test(key);
  const name = (foreign ? (SIGNS[code] ?? code.replace("Key", "")) : key).toLowerCase();
  // By the Shift key and not by the letter's case, which Caps Lock would turn round.
  return shiftKey && name === "f" ? "F" : name;
}

function onKey(event) {
  const { key, target } = event;
  if (key === "Tab") pointed = false;
  // AltGr, which many keyboards need for [ and ], comes as Ctrl and Alt together.
  const held =
    (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
  if (held || event.defaultPrevented || target.matches("[type=text]")) return;
  // These press a control that was reached with Tab, but not one that was merely clicked last.
  const presses = [" ", "Enter"].includes(key) && !pointed;
  if (presses && target.matches("button, select, summary, [type=checkbox]")) return;
  const name = keyName(event);
  const action = keyActions()[name];
  if (!action) return;
  event.preventDefault(); // or a menu would take the key as a search
  if (!event.repeat || REPEATING.includes(name)) action();
}

export function connectKeys() {
  addEventListener("pointerdown", () => (pointed = true));
  addEventListener("keydown", onKey);
}
