// Zoom, pan and wipe, by mouse, by touch and from the keyboard.

import { byId, clamp } from "../dom.js";
import { state, update } from "../state.js";

const MAX_ZOOM = 16;
const DIVIDER_GRIP = 24; // CSS pixels

function setZoom(scale, x, y) {
  const inside = (place) => clamp(place, 0.5 / scale, 1 - 0.5 / scale);
  update({ zoom: { scale, x: inside(x), y: inside(y) } });
}

/** Zoom about a point, given as shares of a canvas. */
export function zoomTo(wanted, about = [0.5, 0.5]) {
  const { scale, x, y } = state.zoom;
  const next = wanted < 1.001 ? 1 : Math.min(wanted, MAX_ZOOM);
  const [across, down] = about.map((share) => (share - 0.5) * (1 / scale - 1 / next));
  setZoom(next, x + across, y + down);
}

/** Move the view by shares of a canvas. */
function pan(across, down) {
  const { scale, x, y } = state.zoom;
  setZoom(scale, x + across / scale, y + down / scale);
}

function pointOf(event, box) {
  return [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
}

function connectPointers(stage) {
  const pointers = new Map();
  let [box, wiping] = [null, false];
  const apart = () => {
    const [one, two] = pointers.values();
    return Math.hypot(one.clientX - two.clientX, one.clientY - two.clientY);
  };
  stage.onpointermove = (event) => {
    if (!pointers.has(event.pointerId)) return;
    const [before, now] = [pointers.get(event.pointerId), event].map((each) => pointOf(each, box));
    const spread = pointers.size === 2 && apart();
    pointers.set(event.pointerId, event);
    if (spread) {
      const [one, two] = [...pointers.values()].map((each) => pointOf(each, box));
      zoomTo(
        (state.zoom.scale * apart()) / spread,
        [0, 1].map((i) => (one[i] + two[i]) / 2),
      );
    } else if (wiping) {
      update({ wipe: clamp(100 * now[0], 0, 100) });
    } else {
      pan(before[0] - now[0], before[1] - now[1]);
    }
  };
  stage.onpointerdown = (event) => {
    if (event.button || !event.target.matches("canvas")) return;
    box = event.target.getBoundingClientRect();
    const fromDivider = Math.abs(pointOf(event, box)[0] - state.wipe / 100) * box.width;
    wiping = state.view === "wipe" && (state.zoom.scale === 1 || fromDivider < DIVIDER_GRIP);
    pointers.set(event.pointerId, event);
    stage.setPointerCapture(event.pointerId);
    if (pointers.size === 1) stage.onpointermove(event);
  };
  stage.onpointerup = stage.onpointercancel = (event) => {
    pointers.delete(event.pointerId);
    wiping = false;
  };
}

export function connectGestures() {
  const stage = byId("stage");
  connectPointers(stage);
  stage.addEventListener(
    "wheel",
    (event) => {
      // Where the page scrolls, the wheel must scroll it. A touchpad's pinch comes with Ctrl.
      const scrolls = document.documentElement.scrollHeight > innerHeight + 1;
      if (!event.target.matches("canvas") || (scrolls && !event.ctrlKey)) return;
      event.preventDefault();
      const about = pointOf(event, event.target.getBoundingClientRect());
      zoomTo(state.zoom.scale * 2 ** (-clamp(event.deltaY, -50, 50) / 150), about);
    },
    { passive: false },
  );
  stage.onkeydown = (event) => {
    const moves = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
    if (!moves[event.key] || state.zoom.scale === 1) return;
    event.preventDefault();
    pan(...moves[event.key].map((step) => step / 8));
  };
}
