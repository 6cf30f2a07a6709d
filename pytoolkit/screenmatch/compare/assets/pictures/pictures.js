// The stills and clips on offer: the page's own, and any that are dropped on it.

import { byId, element, page } from "../dom.js";
import { decode, loadImage } from "../drawing/pixels.js";
import { state } from "../state.js";

const MAX_DROPPED_PIXELS = 4096 * 2304;
const MAX_DROPPED_SIDE = 4096; // which nearly all WebGL2 allows a texture
const DROPPED_RATE = 30; // a browser does not tell a clip's frame rate

// Each has a `label`, `notes`, the `display` of its codes, and `open`, which gives { source, width,
// height }. A clip has a `rate`, and a dropped one the name of its `file`.
export const pictures = [];

export const currentPicture = () => pictures[state.picture];

async function openStored(frame) {
  const { width, height, codes, original } = frame;
  if (codes.length < 2) return { source: await loadImage(codes[0] ?? original), width, height };
  const [high, low] = await Promise.all(codes.map(decode));
  const source = Float32Array.from(high.data, (value, i) => (4 * value + low.data[i]) / 1023);
  return { source, width, height };
}

function openVideo(blob, failure) {
  const source = element("video", { muted: true, loop: true, playsInline: true, preload: "auto" });
  return new Promise((resolve, reject) => {
    source.onloadeddata = () => {
      const [width, height] = [source.videoWidth, source.videoHeight];
      if (!width) reject(new Error(failure));
      resolve({ source, width, height });
    };
    source.onerror = () => reject(new Error(failure));
    source.src = URL.createObjectURL(blob);
    source.load(); // or an iPhone would fetch nothing until it plays
  });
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
    open: once(() => openVideo(new Blob([bytes()], { type }), failure)),
    framing,
    numbers,
    rate,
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

/** Return the size, within our limits, to which a dropped picture must be reduced, if any. */
function limitedSize({ width, height }) {
  const scale = Math.min(
    Math.sqrt(MAX_DROPPED_PIXELS / (width * height)),
    MAX_DROPPED_SIDE / Math.max(width, height),
  );
  return scale < 1 ? [width, height].map((side) => Math.max(Math.floor(side * scale), 1)) : null;
}

/** Offer a file of the user's, and return its place. Throws if the browser cannot show it. */
export async function offerDropped(file) {
  const failure =
    `This browser cannot read ${file.name}. Drop a JPEG, PNG, WebP, AVIF, MP4 or WebM file, ` +
    "or give this one to `screenmatch compare`.";
  const url = URL.createObjectURL(file);
  const image = await loadImage(url, failure).catch(() => null);
  const first = image
    ? { source: image, width: image.width, height: image.height }
    : await openVideo(file, failure);
  if (!first.width || !first.height) throw new Error(failure);
  const size = limitedSize(first);
  const reduced = size ? ` It reduced the picture to ${size.join(" × ")}.` : "";
  const taken = image ? "converted this picture to sRGB" : "decoded this clip, taken as Rec. 709";
  pictures.push({
    label: file.name,
    file: file.name,
    notes: `The browser ${taken}. It clips a wide gamut and tone maps HDR in its own way, so give such files to \`screenmatch compare\`.${reduced}`,
    display: image ? "dropped still" : "dropped clip",
    open: async () => first,
    rate: image ? undefined : DROPPED_RATE,
    size,
  });
  listPictures();
  return pictures.length - 1;
}

/** Return the active picture's corner and size in pixels, and its framing. */
export function activePart(picture, width, height) {
  if (picture.framing) return { area: [0, 0, width, height], framing: picture.framing };
  const aspect = Number(state.matte) || width / height;
  const bar = (side, active) =>
    Math.max(0, Math.min(Math.round((side - active) / 2), (side - 1) >> 1));
  const [x, y] = [bar(width, height * aspect), bar(height, width / aspect)];
  const area = [x, y, width - 2 * x, height - 2 * y];
  return {
    area,
    framing: { frame: width / height, share: area[3] / height, active: area[2] / area[3] },
  };
}
