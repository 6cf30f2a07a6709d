// Finds how many device pixels make one degree at the observer's eye.

import { ask, byId } from "./steps.js";

const CARD_WIDTH = 85.6; // mm
// The virtual chin rest of Li, Joo, Yeatman and Reinecke (2020), Scientific Reports 10.
const BLIND_SPOT = 13.5; // degrees from the point of fixation
const SWEEPS = 5;
const DOT_START = 30; // mm from the square
const DOT_SPEED = 25; // mm a second
const MAX_SPREAD = 0.2; // of the median, between the second sweep from each end
const USUAL_DISTANCES = [250, 3000]; // mm. Few eyes can focus any nearer.

const tan = (degrees) => Math.tan((degrees * Math.PI) / 180);

async function typed() {
  const { diagonal, distance, across, down } = byId("typed").elements;
  // Zoom upsets the browser's figures, so the observer's own stand for as long as the screen does.
  const key = `pixels of ${screen.width} x ${screen.height}`;
  const said = [screen.width, screen.height].map((side) => Math.round(side * devicePixelRatio));
  [across.value, down.value] = JSON.parse(sessionStorage.getItem(key)) ?? said;
  const button = await ask("typed");
  const given = [across.valueAsNumber, down.valueAsNumber];
  if (given.some((side, index) => side !== said[index])) {
    sessionStorage.setItem(key, JSON.stringify(given));
  } else {
    sessionStorage.removeItem(key);
  }
  if (button === "back") return null;
  const pixels = Math.hypot(...given);
  return { perMm: pixels / (diagonal.valueAsNumber * 25.4), distance: distance.valueAsNumber * 10 };
}

/** Return CSS pixels per millimetre. */
async function card() {
  const { size } = byId("card").elements;
  size.oninput = () => (byId("card-shape").style.width = `${size.value}px`);
  size.oninput();
  return (await ask("card")) === "back" ? null : size.valueAsNumber / CARD_WIDTH;
}

/** Return how far from the square the dot vanished, in mm, or "back". */
function sweep(cssPerMm) {
  return ask("blind-spot", (finish, on, ended) => {
    let began = null;
    const offset = () =>
      DOT_START + (began === null ? 0 : (DOT_SPEED * (performance.now() - began)) / 1000);
    const move = () => {
      if (ended.aborted) return;
      if (offset() * cssPerMm > byId("square").offsetLeft) {
        began = null;
        byId("sweeps").textContent =
          "The dot reached the edge. Widen the window or sit closer, then press Space.";
      }
      byId("dot").style.translate = `${-offset() * cssPerMm}px`;
      if (began !== null) requestAnimationFrame(move);
    };
    on(window, "keydown", (event) => {
      if (event.key !== " " || event.repeat || event.target.matches("button")) return;
      event.preventDefault();
      if (began !== null) return finish(offset());
      began = performance.now();
      move();
    });
    move();
  });
}

async function chinRest() {
  const cssPerMm = await card();
  if (!cssPerMm) return null;
  for (let advice = ""; ; advice = "Those sweeps disagreed, so please do them again. ") {
    const offsets = [];
    while (offsets.length < SWEEPS) {
      byId("sweeps").textContent = `${advice}Sweep ${offsets.length + 1} of ${SWEEPS}.`;
      const offset = await sweep(cssPerMm);
      if (offset === "back") return null;
      offsets.push(offset);
    }
    offsets.sort((a, b) => a - b);
    const median = offsets[(SWEEPS - 1) / 2];
    if (offsets.at(-2) - offsets[1] <= MAX_SPREAD * median) {
      return { perMm: cssPerMm * devicePixelRatio, distance: median / tan(BLIND_SPOT) };
    }
  }
}

/** Return the method, the distance in mm, and device pixels per degree with their pixel ratio. */
export async function calibrate() {
  for (;;) {
    const calibration = await ask("method");
    const measured = await (calibration === "typed" ? typed() : chinRest());
    if (!measured) continue;
    // The degree at the middle of the screen.
    const density = Number((measured.perMm * measured.distance * 2 * tan(0.5)).toFixed(2));
    byId("measurement").textContent =
      `You are ${Math.round(measured.distance / 10)} cm from the screen, ` +
      `where one degree covers ${density.toFixed(1)} of its pixels.`;
    const [nearest, furthest] = USUAL_DISTANCES;
    const doubtful = measured.distance < nearest || measured.distance > furthest;
    byId("doubt").hidden = !doubtful;
    const reply = ask("measured");
    if (doubtful) byId("measured").querySelector("[value=back]").focus();
    if ((await reply) !== "back") {
      return { calibration, density, distance: measured.distance, ratio: devicePixelRatio };
    }
  }
}
