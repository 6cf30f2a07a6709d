// The control of "Find my strength". It has no scale, no middle and no thumb: it only turns.

import { byId, clamp } from "../dom.js";
import { state } from "../state.js";
import { nudge } from "./turn.js";

const FULL_TURN = 700; // CSS pixels of dragging from one end of the range to the other
const CLICK = 10; // CSS pixels for a key or a button

let ridges = 0;

function turnDial(pixels) {
  ridges += pixels;
  byId("ridges").style.setProperty("--turned", `${ridges}px`);
  nudge(pixels / FULL_TURN);
}

export const clickDial = (direction) => turnDial(direction * CLICK);

export function connectDial() {
  const strip = byId("ridges");
  let held = null;
  strip.onpointerdown = (event) => {
    held = event;
    strip.setPointerCapture(event.pointerId);
  };
  strip.onpointermove = (event) => {
    if (event.pointerId !== held?.pointerId) return;
    const upright = strip.clientHeight > strip.clientWidth;
    turnDial(upright ? held.clientY - event.clientY : event.clientX - held.clientX);
    held = event;
  };
  strip.onpointerup = strip.onpointercancel = () => (held = null);
  // Or a flick would start a fling, which the next tap would only stop.
  strip.ontouchstart = (event) => event.preventDefault();
  byId("dial-back").onclick = () => clickDial(-1);
  byId("dial-on").onclick = () => clickDial(1);
  const onWheel = (event) => {
    if (!state.trial || state.view !== "match") return;
    event.preventDefault();
    turnDial(clamp(event.deltaX - event.deltaY, -CLICK, CLICK));
  };
  document.querySelector("main").addEventListener("wheel", onWheel, { passive: false });
}
