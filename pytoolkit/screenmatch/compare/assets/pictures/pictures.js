// The stills and clips on offer: the page's own, and any that are dropped on it.

import { byId, page } from "../dom.js";
import { decode, loadImage } from "../drawing/pixels.js";
import { state, update } from "../state.js";
import { countedTimeline } from "./timelines.js";
import { openVideo } from "./video.js";

// Each has a `label`, `notes`, the `display` of its codes, and `open`, which gives { source, width,
// height }. A clip has a `timeline`. The page's own come with their bars cut off, and a `framing`.
// A dropped one has the name of its `file`, a `size`, and the `matte` that was chosen for it, or "".
export const pictures = [];

export const currentPicture = () => pictures[state.picture];

export function choosePicture(picture) {
  update({ picture, time: 0, playing: false });
}

async function openStored(frame) {
  const { width, height, codes, original } = frame;
  if (codes.length < 2) return { source: await loadImage(codes[0] ?? original), width, height };
  const [high, low] = await Promise.all(codes.map(decode));
  const source = Float32Array.from(high.data, (value, i) => (4 * value + low.data[i]) / 1023);
  return { source, width, height };
}

function once(open) {
  let opened;
  return () => (opened ??= open());
}

function excerptClip({ url, numbers, rate, framing, summary }) {
  const [, type, data] = url.split(/:|;base64,/);
  const bytes = () => Uint8Array.from(atob(data), (character) => character.charCodeAt(0));
  const failure = "This browser cannot play the excerpt. Choose a frame under Picture.";
  return {
    label: `Excerpt, ${numbers[0]} to ${numbers.at(-1)}`,
    notes:
      `${page.frames[0].colourNotes} The excerpt holds ${summary}. It is compressed, with 8 bits ` +
      "and half the colour detail: the single frames are exact.",
    display: page.frames[0].display,
    open: once(async () => {
      const source = await openVideo(new Blob([bytes()], { type }), failure);
      return { source, width: source.videoWidth, height: source.videoHeight };
    }),
    framing,
    timeline: countedTimeline(numbers, rate),
  };
}

/** Offer the page's own pictures. Only a live page can correct the excerpt. */
export function offerOwn(live) {
  const stills = page.frames.map((frame) => ({
    label: frame.number === null ? frame.label : `Frame ${frame.number}`,
    notes: `${frame.colourNotes} ${frame.notes}`,
    display: frame.display,
    open: () => openStored(frame),
    framing: frame.framing,
    frame,
  }));
  pictures.splice(
    0,
    Infinity,
    ...stills,
    ...(live && page.excerpt ? [excerptClip(page.excerpt)] : []),
  );
  listPictures();
}

function listPictures() {
  byId("picture").replaceChildren(...pictures.map(({ label }) => new Option(label)));
}

/** Offer one more picture, and return its place. */
export function offer(picture) {
  pictures.push(picture);
  listPictures();
  return pictures.length - 1;
}

/** Return the active picture's corner and size in pixels, and its framing. */
export function activePart(picture, width, height) {
  if (picture.framing) return { area: [0, 0, width, height], framing: picture.framing };
  const aspect = Number(picture.matte) || width / height;
  const bar = (side, active) =>
    Math.max(0, Math.min(Math.round((side - active) / 2), (side - 1) >> 1));
  const [x, y] = [bar(width, height * aspect), bar(height, width / aspect)];
  const area = [x, y, width - 2 * x, height - 2 * y];
  return {
    area,
    framing: { frame: width / height, share: area[3] / height, active: area[2] / area[3] },
  };
}

export function framingOf(picture) {
  return picture.framing ?? activePart(picture, ...picture.size).framing;
}
