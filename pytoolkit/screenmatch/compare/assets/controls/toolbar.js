// The bars around the pictures.

import { byId, page, say, span } from "../dom.js";
import { state, update } from "../state.js";
import { zoomTo } from "./gestures.js";

const main = document.querySelector("main");
const viewButtons = [...document.querySelectorAll("#views input")];

export const flip = () => update({ flipped: !state.flipped });

export function fillWindow(on) {
  main.classList.toggle("filled", on);
  byId("full-screen").ariaPressed = `${on}`;
}

export function toggleFullScreen() {
  const on = !main.classList.contains("filled");
  fillWindow(on);
  if (on)
    main.requestFullscreen?.().catch(() => null); // the window is filled all the same
  else if (document.fullscreenElement) document.exitFullscreen();
}

export function nextView() {
  const index = viewButtons.findIndex(({ value }) => value === state.view);
  update({ view: viewButtons[(index + 1) % viewButtons.length].value });
}

export function connectToolbar() {
  for (const button of viewButtons) button.onchange = () => update({ view: button.value });
  byId("flip").onclick = flip;
  byId("zoom").oninput = ({ target }) => zoomTo(2 ** target.valueAsNumber);
  byId("position").oninput = ({ target }) => update({ wipe: target.valueAsNumber });
  byId("true-size").onchange = ({ target }) => update({ trueSize: target.checked });
  byId("full-screen").onclick = toggleFullScreen;
  main.onfullscreenchange = () => fillWindow(Boolean(document.fullscreenElement));
  byId("scale-colours").style.background = `linear-gradient(to right, ${page.mapColours.join()})`;
  byId("scale-marks").append(
    ...["ΔE00 0", page.mapTop / 2, `${page.mapTop}+`].map((mark) => span(mark)),
  );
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
  byId("flip").disabled = ["difference", "match", "blind"].includes(view);
  Object.assign(byId("zoom"), { value: Math.log2(state.zoom.scale), disabled: Boolean(trial) });
  say("zoom-value", `${Number(state.zoom.scale.toFixed(1))}×`);
  byId("position").value = state.wipe;
  byId("true-size").checked = state.trueSize;
  byId("panel").inert = Boolean(trial);
}
