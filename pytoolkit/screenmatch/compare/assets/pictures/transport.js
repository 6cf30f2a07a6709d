// Plays and scrubs a clip.

import { byId, clamp, say, sleep } from "../dom.js";
import { currentPicture } from "./pictures.js";
import { state, update } from "../state.js";

const MAX_DRIFT = 0.15; // seconds between a phone and the desktop
const SEEK_PATIENCE = 3000; // milliseconds
const FRAME_PATIENCE = 300; // milliseconds; a seek within one frame may bring no new one

let cued = null; // the video that is on show
let waiting = 0; // the request for its next frame
let lateFrames = 0; // that came after the wait for them had ended

const frameNow = () => Math.floor(state.time * currentPicture().rate);

function frameCount() {
  const { numbers, rate } = currentPicture();
  // A browser's own recording states no length.
  const seconds = Number.isFinite(cued.duration) ? cued.duration : Math.max(cued.currentTime, 1);
  return numbers?.length ?? Math.max(Math.round(seconds * rate), 1);
}

/** Stop in the middle of a frame, where no rounding can choose its neighbour. */
function stopAt(frame) {
  const time = (clamp(frame, 0, frameCount() - 1) + 0.5) / currentPicture().rate;
  update({ playing: false, time });
}

export function stepFrames(count) {
  if (cued) stopAt(frameNow() + count);
}

export function togglePlay() {
  if (cued && state.playing) stopAt(frameNow());
  else if (cued) update({ playing: true });
}

/** Jump to where the desktop is playing, if this clip has drifted from there. */
export function keepUpWith(time) {
  if (cued && Math.abs(cued.currentTime - time) > MAX_DRIFT) cued.currentTime = time;
}

/** Replace any earlier request. Returns undefined in a browser that does not report frames. */
function onNextFrame(video, action) {
  video.cancelVideoFrameCallback?.(waiting);
  return (waiting = video.requestVideoFrameCallback?.(action));
}

function follow(video) {
  if (video !== cued || video.paused) return;
  if (state.playing) update({ time: video.currentTime });
  if (onNextFrame(video, () => follow(video)) === undefined)
    requestAnimationFrame(() => follow(video));
}

/** Go to a time. A busy browser reports the seek before it has the frame, so wait for both. */
async function seek(video, time) {
  const seeked = new Promise((resolve) => (video.onseeked = resolve));
  const shown = new Promise((resolve) => onNextFrame(video, resolve) ?? resolve());
  video.currentTime = time;
  await Promise.race([seeked, sleep(SEEK_PATIENCE)]);
  await Promise.race([shown, sleep(FRAME_PATIENCE)]);
  onNextFrame(video, () => {
    lateFrames += 1;
    update({ time: state.time });
  });
}

/** Bring a video, or null for a still, to what the state says. Return which frame it shows. */
export async function cue(video) {
  if (cued !== video) cued?.pause();
  cued = video;
  byId("transport").hidden = !video;
  if (!video) return 0;
  if (!state.playing) video.pause();
  const time = Math.max(state.time, 1e-3); // some browsers give no first frame before a seek
  if (video.paused && Math.abs(video.currentTime - time) > 1e-4) await seek(video, time);
  if (state.playing && video.paused) {
    await video.play();
    follow(video);
  }
  const { numbers, rate } = currentPicture();
  if (rate) {
    const frame = Math.min(frameNow(), frameCount() - 1);
    const clock = numbers ? `Frame ${numbers[frame]}` : `${(frame / rate).toFixed(2)} s`;
    Object.assign(byId("scrub"), { max: frameCount() - 1, value: frame, ariaValueText: clock });
    say("clock", clock);
    say("play", state.playing ? "Pause" : "Play");
  }
  return `${video.currentTime} ${lateFrames}`;
}

export function connectTransport() {
  byId("play").onclick = togglePlay;
  byId("scrub").oninput = ({ target }) => stopAt(target.valueAsNumber);
}
