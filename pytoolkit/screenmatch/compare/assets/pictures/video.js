// Opens a video element, and takes it to a time.

import { element, sleep } from "../dom.js";

const SEEK_PATIENCE = 10000; // milliseconds

const requests = new WeakMap(); // each video's request for its next frame

/** Return a video that has its first frame. Throws `failure` if there is none. */
export function openVideo(blob, failure) {
  const video = element("video", { muted: true, loop: true, playsInline: true, preload: "auto" });
  return new Promise((resolve, reject) => {
    video.onloadeddata = () => (video.videoWidth ? resolve(video) : reject(new Error(failure)));
    video.onerror = () => reject(new Error(failure));
    video.src = URL.createObjectURL(blob);
    video.load(); // or an iPhone would fetch nothing until it plays
  });
}

/** Replace any earlier request. Returns undefined in a browser that does not report frames. */
export function onNextFrame(video, action) {
  video.cancelVideoFrameCallback?.(requests.get(video));
  requests.set(video, video.requestVideoFrameCallback?.(action));
  return requests.get(video);
}

/**
 * Go to a time, and return when its frame starts, if the browser says. A busy one reports the seek
 * before it has the frame, and a seek within one frame may bring none: hence the `patience`.
 */
export async function seek(video, time, patience) {
  const seeked = new Promise((resolve) => (video.onseeked = resolve));
  const failed = new Promise((resolve) => (video.onerror = () => resolve()));
  const shown = new Promise(
    (resolve) => onNextFrame(video, (_, { mediaTime }) => resolve(mediaTime)) ?? resolve(),
  );
  video.currentTime = time;
  await Promise.race([seeked, failed, sleep(SEEK_PATIENCE)]);
  return Promise.race([shown, failed, sleep(patience)]);
}
