// Lays the pictures out, and draws them.

import { byId, page, say } from "../dom.js";
import { viewingHeights } from "./method.js";
import { state } from "../state.js";

export const IS_PHONE = Boolean(page.link) && location.search === "?phone";

const GAP = 12;
const CAPTION = IS_PHONE ? 0 : 24;
const NAMES = { original: "Original", corrected: "Corrected", map: "Difference" };

const drawn = new WeakMap();

/** Return the way to arrange a source and two targets of these heights that makes them largest. */
function arrangement(source, target, aspect, room) {
  // The directions of the whole and of the targets; then pictures and their number, across and down.
  const ways = [
    [
      "row",
      "column",
      source + target,
      2,
      [
        [source, 1],
        [2 * target, 2],
      ],
    ],
    ["column", "row", Math.max(source, 2 * target), 2, [[source + target, 2]]],
    ["row", "row", source + 2 * target, 3, [[Math.max(source, target), 1]]],
    ["column", "column", Math.max(source, target), 1, [[source + 2 * target, 3]]],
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
export function shownPart() {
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

/** Return what one copy of the blind test shows. Between trials, that is nothing. */
function copyOf(letter) {
  if (!state.trial?.shown) return null;
  return state.trial.corrected === letter ? "corrected" : "original";
}

/** Return what the two small canvases, or the two layers, show. */
function pair(view, letter) {
  if (view === "blind") return [copyOf(letter ?? "A"), copyOf("B")];
  if (view === "difference") return ["map"];
  return state.flipped ? ["corrected", "original"] : ["original", "corrected"];
}

function drawSizes(renderer, view, heights, aspect) {
  const { source, target } = state.settings;
  const panes = [["source", "original", heights[0], `Original on ${source}`]];
  pair(view).forEach((what, index) => {
    const name = view === "blind" ? "AB"[index] : `${NAMES[what]} on ${target}`;
    panes.push([["first", "second"][index], what, heights[1], name]);
  });
  for (const [id, what, height, name] of panes) {
    const [canvas, caption] = byId(id).children;
    paint(renderer, canvas, what, height, aspect, name);
    caption.textContent = caption.title = name;
  }
}

function drawSingle(renderer, view, height, aspect, letter) {
  const both = pair(view, letter);
  const layers = view === "wipe" ? both : [["sizes", "alone"].includes(view) ? both[1] : both[0]];
  ["left", "right"].forEach((id, index) => {
    const name = view === "blind" ? letter : (NAMES[layers[index]] ?? "");
    byId(id).hidden = index >= layers.length;
    say(`${id}-name`, byId(id).hidden ? "" : name);
    if (!byId(id).hidden) paint(renderer, byId(id), layers[index], height, aspect, name);
  });
  byId("divider").hidden = view !== "wipe";
  byId("single").style.setProperty("--width", byId("left").style.width);
  byId("single").style.setProperty("--position", `${state.wipe}%`);
}

/** Draw the current view. A phone shows one picture, which in the blind test is copy `letter`. */
export function drawStage(renderer, { angles, aspect }, letter) {
  const stage = byId("stage");
  const view = IS_PHONE && state.view === "blind" && !state.trial ? "alone" : state.view;
  const together = !IS_PHONE && ["sizes", "blind"].includes(view);
  stage.style.setProperty("--gap", `${GAP}px`);
  stage.style.setProperty("--caption", `${CAPTION}px`);
  stage.classList.toggle("zoomed", state.zoom.scale > 1);
  byId("sizes").hidden = !together;
  byId("single").hidden = together;
  say(
    "distance",
    `Sit back ${viewingHeights(angles[0]).toFixed(1)} times the height of the ` +
      `${state.settings.source} picture, and all three have their true angles.`,
  );

  const room = stage.getBoundingClientRect();
  const { whole, targets, unit } = arrangement(...angles, aspect, room);
  const heights = angles.map((angle) => angle * unit);
  if (together) {
    byId("sizes").style.flexDirection = whole;
    byId("targets").style.flexDirection = targets;
    drawSizes(renderer, view, heights, aspect);
  } else {
    const largest = Math.min(room.height - CAPTION, room.width / aspect);
    drawSingle(renderer, view, state.trueSize && !IS_PHONE ? heights[1] : largest, aspect, letter);
  }
}
