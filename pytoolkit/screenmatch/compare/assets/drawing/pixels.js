// Decodes pictures and scales them without WebGL. A browser would scale them in code values, which
// darkens fine detail, so they are scaled here in linear light.

import { page } from "../dom.js";

// The sRGB curve (IEC 61966-2-1), which Display P3 shares.
const LIGHT = Float32Array.from({ length: 256 }, (_, code) => {
  const value = code / 255;
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
});
const STEPS = 65535;
const CODES = Uint8ClampedArray.from({ length: STEPS + 1 }, (_, step) => {
  const light = step / STEPS;
  return 255 * (light <= 0.0031308 ? light * 12.92 : 1.055 * light ** (1 / 2.4) - 0.055);
});

// The screen is asked too: without a GPU, Chromium shows a P3 canvas's codes unconverted.
const HAS_P3 =
  matchMedia("(color-gamut: p3)").matches &&
  document
    .createElement("canvas")
    .getContext("2d", { colorSpace: "display-p3" })
    .getContextAttributes?.().colorSpace === "display-p3";

export const COLOUR_SPACE = page.p3ToSrgb && HAS_P3 ? "display-p3" : "srgb";
export const TO_SCREEN = page.p3ToSrgb && !HAS_P3 ? page.p3ToSrgb : [1, 0, 0, 0, 1, 0, 0, 0, 1];

export function loadImage(url, failure = "This browser cannot read the page’s WebP pictures.") {
  return new Promise((resolve, reject) => {
    const image = new Image();
    image.onload = () => resolve(image);
    image.onerror = () => reject(new Error(failure));
    image.src = url;
  });
}

/** Return the codes in an image file, unchanged, as ImageData. */
export async function decode(url) {
  const image = await loadImage(url);
  const { width, height } = image;
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  const context = canvas.getContext("2d", { willReadFrequently: true });
  context.drawImage(image, 0, 0);
  return context.getImageData(0, 0, width, height);
}

/** Return the corrected picture, which is stored as its change from the original. */
export function addChange(original, change) {
  const [from, to] = [original.data, change.data];
  for (let i = 0; i < to.length; i += 1) {
    if (i % 4 !== 3) to[i] = (from[i] + to[i] - 128) & 255;
  }
  return change;
}

/** For each of `to` pixels, list the first that it covers of `from` after `offset`, and its shares. */
function footprints(offset, from, to) {
  const step = from / to;
  return Array.from({ length: to }, (_, index) => {
    const [start, end] = [index * step, Math.min((index + 1) * step, from)];
    const first = Math.floor(start);
    const shares = Float32Array.from(
      { length: Math.ceil(end) - first },
      (__, i) => (Math.min(end, first + i + 1) - Math.max(start, first + i)) / step,
    );
    return { first: offset + first, shares };
  });
}

/** Return `part` of a picture for the screen, with light averaged over each new pixel's area. */
export function reduce(picture, part, width, height) {
  const result = new ImageData(width, height, { colorSpace: COLOUR_SPACE });
  const [from, to] = [picture.data, result.data];
  const columns = footprints(part[0], part[2], width);
  const line = new Float32Array(picture.width * 4);
  let out = 0;
  for (const row of footprints(part[1], part[3], height)) {
    line.fill(0);
    row.shares.forEach((share, y) => {
      const offset = (row.first + y) * line.length;
      for (let i = 0; i < line.length; i += 1) line[i] += share * LIGHT[from[offset + i]];
    });
    for (const { first, shares } of columns) {
      let r = 0;
      let g = 0;
      let b = 0;
      for (let x = 0; x < shares.length; x += 1) {
        const i = (first + x) * 4;
        r += shares[x] * line[i];
        g += shares[x] * line[i + 1];
        b += shares[x] * line[i + 2];
      }
      for (let i = 0; i < 9; i += 3) {
        const light = TO_SCREEN[i] * r + TO_SCREEN[i + 1] * g + TO_SCREEN[i + 2] * b;
        to[out++] = CODES[Math.round(Math.min(Math.max(light, 0), 1) * STEPS)];
      }
      to[out++] = 255;
    }
  }
  return result;
}
