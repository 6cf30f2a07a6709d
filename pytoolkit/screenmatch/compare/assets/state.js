// All that the user has chosen, as plain values: a phone that is sent them shows the same thing.

import { page } from "./dom.js";

export const state = {
  settings: page.settings,
  picture: 0, // its place in `pictures`
  matte: "none", // of a dropped file; the page's own pictures come with their bars cut off
  time: 0, // seconds into a clip
  playing: false,
  view: "sizes",
  flipped: false,
  wipe: 50, // per cent
  trueSize: false,
  zoom: { scale: 1, x: 0.5, y: 0.5 }, // about this point of the picture
  trial: null, // of the blind test: { id, number, total, corrected, shown }
};

const watchers = [];

export function watch(watcher) {
  watchers.push(watcher);
}

export function update(changes = {}) {
  Object.assign(state, changes);
  for (const watcher of watchers) watcher(changes);
}

/** Return whether a change is only a playing clip's next frame. */
export const isTick = (changes) => state.playing && Object.keys(changes).join() === "time";

export function updateSettings(changes) {
  update({ settings: { ...state.settings, ...changes } });
}
