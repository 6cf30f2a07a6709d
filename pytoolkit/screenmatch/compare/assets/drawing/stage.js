// Lays the pictures out, and draws them.

import { IS_PHONE, byId, say } from "../dom.js";
import { state } from "../state.js";
import { adjustsHere, isRevealed, turn } from "../trials/turn.js";
import { viewingHeights } from "./method.js";

const GAP = 12;
const CAPTION = IS_PHONE ? 0 : 24;
const NAMES = { original: "Original", corrected: "Corrected", map: "Difference" };

const drawn = new WeakMap();

/** Return the way to arrange a source and `count` targets of these heights that makes them largest. */
function arrangement(source, target, count, aspect, room) {
  const all = count * target;
  const besideSource = [
    [source, 1],
    [all, count],
  ];
  // The directions of the whole and of the targets; then pictures and their number, across and down.
  const ways = [
    ["row", "column", source + target, 2, besideSource],
    ["column", "row", Math.max(source, all), count, [[source + target, 2]]],
    ["row", "row", source + all, count + 1, [[Math.max(source, target), 1]]],
    ["column", "column", Math.max(source, target), 1, [[source + all, count + 1]]],
  ].map(([whole, targets, width, across, stacks]) => {
    const units = stacks.map(
      ([height, down]) => (room.height - down * (CAPTION + GAP) + GAP) / height,
    );
    return {
      whole,
      targets,
      unit: Math.min((room.width - (across - 1) * GAP) / (width * aspect), ...units),
    };
  });
  return ways.reduce((best, way) => (way.unit > 1.02 * best.unit ? way : best));
}

/** Return the part of the picture that is on show, as shares of its sides. */
function shownPart() {
  const { scale, x, y } = IS_PHONE ? { scale: 1, x: 0.5, y: 0.5 } : state.zoom;
  return [x - 0.5 / scale, y - 0.5 / scale, 1 / scale, 1 / scale];
}

/** Draw on a canvas so many CSS pixels high. With `what` null, it is left a blank grey. */
function paint(renderer, canvas, what, height, aspect, name) {
  const size = [height * aspect, height].map((side) =>
    Math.max(Math.round(side * devicePixelRatio), 1),
  );
  [canvas.style.width, canvas.style.height] = size.map((side) => `${side / devicePixelRatio}px`);
  canvas.setAttribute("aria-label", name);
  const job = [what, shownPart(), ...size];
  const key = [renderer.live, renderer.version, job].join();
  if (drawn.get(canvas) === key) return;
  if (what) renderer.draw(canvas, ...job);
  else canvas.width = 0;
  drawn.set(canvas, key);
  // Layout can leave the box a fraction of a pixel off, which must not blur the whole picture.
  canvas.style.imageRendering = canvas.width === size[0] ? "pixelated" : "auto";
}

/** Leave no picture on show, as it would pass for the one that could not be drawn. */
export function clearStage() {
  for (const canvas of byId("stage").querySelectorAll("canvas")) {
    canvas.width = 0;
    drawn.delete(canvas);
  }
}

/** Return what a small copy of a test shows, and its name. Between trials it shows nothing. */
function copyOf(letter) {
  const corrected = !letter || state.trial?.corrected === letter;
  const what = corrected ? "corrected" : "original";
  return [isRevealed() ? what : null, letter ?? "Your copy"];
}

const versionOf = (what) => [what, NAMES[what]];

/** Return whether small copies go beside the large original, and what the copies or layers show. */
function contents() {
  const { view, flipped, trial } = state;
  const pair = (flipped ? ["corrected", "original"] : ["original", "corrected"]).map(versionOf);
  const alone = (...layers) => ({ together: false, layers });
  const beside = (...layers) => ({ together: true, layers });
  if (view === "difference") return alone(versionOf("map"));
  if (view === "wipe") return alone(...pair);
  if (view === "alone" || (view === "sizes" && IS_PHONE)) return alone(pair[1]);
  if (view === "sizes") {
    return beside(...pair.map(([what, name]) => [what, `${name} on ${state.settings.target}`]));
  }
  if (IS_PHONE && !trial) return alone(versionOf("original"));
  if (view === "blind") {
    return IS_PHONE ? alone(copyOf(turn.letter)) : beside(copyOf("A"), copyOf("B"));
  }
  if (adjustsHere()) return IS_PHONE ? alone(copyOf()) : beside(copyOf());
  return alone(IS_PHONE ? [null, ""] : versionOf("original"));
}

function drawSizes(renderer, copies, heights, aspect) {
  const panes = [["original", `Original on ${state.settings.source}`], ...copies];
  ["source", "first", "second"].forEach((id, index) => {
    byId(id).hidden = index >= panes.length;
    if (byId(id).hidden) return;
    const [[what, name], [canvas, caption]] = [panes[index], byId(id).children];
    paint(renderer, canvas, what, heights[Math.min(index, 1)], aspect, name);
    caption.textContent = caption.title = name;
  });
}

function drawSingle(renderer, layers, height, aspect) {
  ["left", "right"].forEach((id, index) => {
    const [what, name] = layers[index] ?? [null, ""];
    byId(id).hidden = index >= layers.length;
    say(`${id}-name`, name);
    if (!byId(id).hidden) paint(renderer, byId(id), what, height, aspect, name);
  });
  byId("divider").hidden = layers.length < 2;
  byId("single").style.setProperty("--width", byId("left").style.width);
  byId("single").style.setProperty("--position", `${state.wipe}%`);
}

function sayDistance(angles) {
  const [large, small] = angles.map((angle) => viewingHeights(angle).toFixed(1));
  const desktop = `Sit back ${large} times the height of the ${state.settings.source} picture.`;
  say("distance", IS_PHONE ? `Hold this at ${small} times the picture’s height.` : desktop);
}

/** Draw the current view. */
export function drawStage(renderer, { angles, aspect }) {
  const stage = byId("stage");
  const { together, layers } = contents();
  stage.style.setProperty("--gap", `${GAP}px`);
  stage.style.setProperty("--caption", `${CAPTION}px`);
  stage.classList.toggle("zoomed", state.zoom.scale > 1);
  byId("sizes").hidden = !together;
  byId("single").hidden = together;
  sayDistance(angles);

  const room = stage.getBoundingClientRect();
  const { whole, targets, unit } = arrangement(
    ...angles,
    together ? layers.length : 2,
    aspect,
    room,
  );
  const heights = angles.map((angle) => angle * unit);
  if (together) {
    byId("sizes").style.flexDirection = whole;
    byId("targets").style.flexDirection = targets;
    drawSizes(renderer, layers, heights, aspect);
  } else {
    const largest = Math.min(room.height - CAPTION, room.width / aspect);
    const small = state.trueSize && !IS_PHONE && state.view !== "match";
    drawSingle(renderer, layers, small ? heights[1] : largest, aspect);
  }
}
