// Plays, steps and scrubs a clip.

import { byId, complain, say } from "../dom.js";
import { state, update } from "../state.js";
import { currentPicture } from "./pictures.js";
import { onNextFrame, seek } from "./video.js";

const MAX_DRIFT = 0.15; // seconds between a phone and the desktop
const FRAME_PATIENCE = 300; // milliseconds
const MAX_QUEUED = 8; // steps; a key that is held asks faster than frames are found

let cued = null; // the video that is on show
let lateFrames = 0; // that came after the wait for them had ended
const steps = { queued: 0, done: Promise.resolve() };

function stopAt(place) {
  update({ playing: false, time: currentPicture().timeline.timeOf(place) });
}

/** Go to the next frame (1) or the one before (-1). */
export function stepFrame(direction) {
  const { timeline } = currentPicture();
  if (!timeline || steps.queued >= MAX_QUEUED) return;
  update({ playing: false });
  steps.queued += 1;
  steps.done = steps.done
    .then(() => timeline.neighbour(state.time, direction))
    .then((time) => timeline === currentPicture().timeline && update({ time }))
    .catch((error) => complain(error.message))
    .finally(() => (steps.queued -= 1));
}

export function togglePlay() {
  const { timeline } = currentPicture();
  if (timeline && state.playing) stopAt(timeline.placeOf(state.time));
  else if (timeline) update({ playing: true });
}

/** Jump to where the desktop is playing, if this clip has drifted from there. */
export function keepUpWith(time) {
  if (cued && Math.abs(cued.currentTime - time) > MAX_DRIFT) cued.currentTime = time;
}

function follow(video) {
  if (video !== cued || video.paused) return;
  if (state.playing) update({ time: video.currentTime });
  if (onNextFrame(video, () => follow(video)) === undefined)
    requestAnimationFrame(() => follow(video));
}

function showTransport({ last, step, placeOf, label }) {
  const clock = label(state.time);
  const value = placeOf(state.time);
  Object.assign(byId("scrub"), { max: last, step, value, ariaValueText: clock });
  say("clock", clock);
  say("play", state.playing ? "Pause" : "Play");
}

/** Bring a picture's video, or null for a still, to the state's time. Return what tells its frame. */
export async function cue(video, picture) {
  if (cued !== video) cued?.pause();
  cued = video;
  byId("transport").hidden = !video;
  if (!video) return 0;
  if (!state.playing) video.pause();
  const time = Math.max(state.time, 1e-3); // some browsers give no first frame before a seek
  if (video.paused && !video.error && Math.abs(video.currentTime - time) > 1e-5) {
    await seek(video, time, FRAME_PATIENCE);
    onNextFrame(video, () => {
      lateFrames += 1;
      update({ time: state.time });
    });
  }
  if (video.error) {
    throw new Error(`${picture.label} is damaged, and cannot be shown further. Copy it again.`);
  }
  video.onerror = () => update({ playing: false });
  if (state.playing && video.paused) {
    await video.play();
    follow(video);
  }
  showTransport(picture.timeline);
  return `${video.currentTime} ${lateFrames}`;
}

export function connectTransport() {
  byId("play").onclick = togglePlay;
  byId("scrub").oninput = ({ target }) => stopAt(target.valueAsNumber);
  byId("scrub").onkeydown = (event) => {
    const direction = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
    if (!direction) return;
    event.preventDefault();
    stepFrame(direction);
  };
}
