// All that the user has chosen, as plain values: a phone that is sent them shows the same thing.

import { page } from "./dom.js";

// Anything else, such as a zoom or another setting, could show an observer which copy is which.
const FREE_IN_A_TRIAL = ["time", "playing"];

export const state = {
  settings: page.settings,
  picture: 0, // its place in `pictures`
  time: 0, // seconds into a clip
  playing: false,
  view: "sizes",
  flipped: false,
  wipe: 50, // per cent
  trueSize: false,
  zoom: { scale: 1, x: 0.5, y: 0.5 }, // about this point of the picture
  trial: null, // { id, number, total }, and what the test that is the view drew for it
  phoneAdjusts: false, // whether the small copy of "Find my strength" is on a phone
};

const watchers = [];

export function watch(watcher) {
  watchers.push(watcher);
}

/** Make a change that no user asked for, and which therefore holds in a trial too. */
export function impose(changes) {
  Object.assign(state, changes);
  for (const watcher of watchers) watcher(changes);
}

/** Make a user's change, as far as a running trial allows. */
export function update(changes = {}) {
  const allowed = ([key]) => !state.trial || FREE_IN_A_TRIAL.includes(key);
  impose(Object.fromEntries(Object.entries(changes).filter(allowed)));
}

/** Return whether a change is only a playing clip's next frame. */
export const isTick = (changes) => state.playing && Object.keys(changes).join() === "time";

export function updateSettings(changes) {
  update({ settings: { ...state.settings, ...changes } });
}
