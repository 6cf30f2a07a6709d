// Where a clip's frames are.
//
// A timeline has places for a slider, from 0 to `last` in units of `step`. `placeOf` and `timeOf`
// turn a time into a place and back, `label` names a time, and `neighbour` gives the time of the
// frame after (1) or before (-1).

import { clamp } from "../dom.js";
import { seek } from "./video.js";

const INSIDE = 1e-4; // seconds from a frame's start, so that no rounding chooses its neighbour
const SHORTEST = 1e-3; // seconds that a frame lasts at least
const PATIENCE = 2000; // milliseconds

/** Return the timeline of frames with these numbers and a steady rate. */
export function countedTimeline(numbers, rate) {
  const last = numbers.length - 1;
  const placeOf = (time) => Math.min(Math.floor(time * rate), last);
  const timeOf = (place) => (clamp(place, 0, last) + 0.5) / rate;
  return {
    last,
    step: 1,
    placeOf,
    timeOf,
    label: (time) => `Frame ${numbers[placeOf(time)]}`,
    neighbour: async (time, direction) => timeOf(placeOf(time) + direction),
  };
}

/**
 * Return the timeline of any clip, or null if its end cannot be decoded. A browser does not tell a
 * clip's rate, which may vary too, so frames are looked for in `probe`, a video that is not shown.
 */
export async function searchedTimeline(probe) {
  probe.loop = false;
  let reported = 0;
  const startAt = async (time) => (reported = (await seek(probe, time, PATIENCE)) ?? reported);
  await startAt(0);
  await startAt(Math.min(probe.duration, 1e9)); // a browser's own recording states no length
  if (probe.error) return null;
  const last = reported || probe.currentTime;
  let gap = 1 / 24; // between the last two frames that were found

  async function after(start) {
    let found = start;
    for (let reach = 1.25 * gap; found <= start && start + reach / 2 < last + gap; reach *= 2) {
      found = await startAt(Math.min(start + reach, last + INSIDE));
    }
    while (found > start) {
      const before = await startAt(found - INSIDE); // in case the leap passed a frame
      if (before <= start || before > found - SHORTEST) break;
      found = before;
    }
    gap = Math.max(found - start, 0) || gap;
    return found;
  }

  return {
    last,
    step: "any",
    placeOf: (time) => time,
    timeOf: (place) => Math.min(place, last + INSIDE),
    label: (time) => `${time.toFixed(3)} s`,
    async neighbour(time, direction) {
      if (!probe.requestVideoFrameCallback) {
        throw new Error("This browser cannot find a clip’s frames. Use `screenmatch compare`.");
      }
      const known = Math.abs(time - reported) < SHORTEST && time >= reported;
      const start = known ? reported : await startAt(time);
      const found = direction > 0 ? after(start) : startAt(Math.max(start - INSIDE, 0));
      return (await found) + INSIDE;
    },
  };
}
