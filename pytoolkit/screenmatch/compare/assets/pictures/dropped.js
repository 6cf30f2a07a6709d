// A file of the user's, as one of the page's pictures.

import { loadImage } from "../drawing/pixels.js";
import { searchedTimeline } from "./timelines.js";
import { openVideo } from "./video.js";

const MAX_DROPPED_PIXELS = 4096 * 2304;
const MAX_DROPPED_SIDE = 4096; // which nearly all WebGL2 allows a texture
const MATROSKA = 0x1a45dfa3;
const BRANDS = [0x57454250, 0x61766966]; // "WEBP" and "avif", at byte 8
const ZERO_TAIL = 256; // bytes

/** Return a size within our limits. */
function limitedSize(width, height) {
  const scale = Math.min(
    1,
    Math.sqrt(MAX_DROPPED_PIXELS / (width * height)),
    MAX_DROPPED_SIDE / Math.max(width, height),
  );
  return [width, height].map((side) => Math.max(Math.floor(side * scale), 1));
}

/** Return the size that a WebM or Matroska file states, else 0. A cut one plays without an error. */
async function statedSize(file) {
  const head = new DataView(await file.slice(0, 256).arrayBuffer());
  if (head.getUint32(0) !== MATROSKA) return 0;
  let end = 0;
  // Its header and its one segment each have an ID of 4 bytes, and then a size (RFC 8794).
  for (let part = 0; part < 2; part += 1) {
    const length = Math.clz32(head.getUint8(end + 4)) - 23;
    const ones = (1n << BigInt(7 * length)) - 1n;
    const size = (head.getBigUint64(end + 4) >> BigInt(64 - 8 * length)) & ones;
    if (size === ones) return 0; // a live recording
    end += 4 + length + Number(size);
  }
  return end;
}

/**
 * A copy may be given its full size first, as zeros, which these formats decode without an error.
 * In others, zeros at the end can be padding or black pixels.
 */
async function isUnfilled(file) {
  if (file.size < ZERO_TAIL) return false;
  const head = new DataView(await file.slice(0, 12).arrayBuffer());
  if (head.getUint32(0) !== MATROSKA && !BRANDS.includes(head.getUint32(8))) return false;
  return !new Uint8Array(await file.slice(-ZERO_TAIL).arrayBuffer()).some(Boolean);
}

const damaged = (file) => new Error(`${file.name} is cut short or damaged. Copy it again.`);

async function openStill(file) {
  (await createImageBitmap(file)).close(); // an image element would load half a file
  const source = await loadImage(URL.createObjectURL(file));
  return { source, width: source.width, height: source.height };
}

async function openClip(file) {
  const failure =
    `This browser cannot read ${file.name}. If it is cut short or damaged, copy it again. If it ` +
    "is no JPEG, PNG, WebP, AVIF, MP4 or WebM file, give it to `screenmatch compare`.";
  const [source, probe] = await Promise.all([openVideo(file, failure), openVideo(file, failure)]);
  const timeline = (await statedSize(file)) <= file.size && (await searchedTimeline(probe));
  if (!timeline) throw damaged(file);
  return { source, width: source.videoWidth, height: source.videoHeight, timeline };
}

/** Return a picture for `pictures`. Throws unless the browser can show the whole file. */
export async function droppedPicture(file) {
  if (await isUnfilled(file)) throw damaged(file);
  const opened = await openStill(file).catch(() => openClip(file));
  const { width, height, timeline } = opened;
  const size = limitedSize(width, height);
  const reduced = size[0] < width || size[1] < height;
  const taken = timeline
    ? "decoded this clip, taken as Rec. 709"
    : "converted this picture to sRGB";
  return {
    label: file.name,
    file: file.name,
    notes:
      `The browser ${taken}. It clips a wide gamut and tone maps HDR in its own way, so give ` +
      "such files to `screenmatch compare`." +
      (reduced ? ` It reduced the picture to ${size.join(" × ")}.` : ""),
    display: timeline ? "dropped clip" : "dropped still",
    open: async () => opened,
    timeline,
    size,
    reduced,
    matte: "",
  };
}
