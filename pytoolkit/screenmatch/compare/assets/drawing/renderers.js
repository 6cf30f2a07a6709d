// The two ways to put a picture on a canvas: corrected here and now, or from the fixed pictures.
//
// `prepare` returns the picture's framing and what follows from it. `draw` then takes "original",
// "corrected" or "map", a part of it as shares [x, y, width, height], and a size in device pixels.

import { Corrector } from "./corrector.js";
import { element, page } from "../dom.js";
import { framed } from "./method.js";
import { activePart } from "../pictures/pictures.js";
import { COLOUR_SPACE, TO_SCREEN, addChange, decode, reduce } from "./pixels.js";
import { cue } from "../pictures/transport.js";

const MAX_MEASURED = 480 * 270;

function contextOf(canvas, width, height) {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  return canvas.getContext("2d", { colorSpace: COLOUR_SPACE });
}

/** A failure of WebGL, after which only the fixed pictures can be shown. */
export class NotLiveError extends Error {}

function inWebGl(action) {
  try {
    return action();
  } catch (error) {
    throw new NotLiveError(error.message, { cause: error });
  }
}

export class LiveRenderer {
  live = true;
  version = 0; // counts the changes to what `draw` gives

  constructor(onLost) {
    this.corrector = inWebGl(() => new Corrector(page.shaders, COLOUR_SPACE));
    this.corrector.canvas.addEventListener("webglcontextlost", onLost);
  }

  async prepare(picture, settings) {
    if (this.picture !== picture) {
      await cue(null);
      this.opened = await picture.open();
      Object.assign(this, { picture, moment: null });
    }
    const moment = await cue(picture.timeline ? this.opened.source : null, picture);
    const [width, height] = picture.size ?? [this.opened.width, this.opened.height];
    if (moment !== this.moment) {
      Object.assign(this, { moment, corrected: null });
      this.#load(picture, width, height);
    }
    const { area, framing } = activePart(picture, width, height);
    const method = framed(settings, framing);
    const job = [picture.display, area, framing.active, method.angles, method.strengths];
    if (this.corrected !== job.join()) {
      inWebGl(() => this.corrector.correct(...job));
      Object.assign(this, { corrected: job.join(), area, version: this.version + 1 });
    }
    return { ...method, aspect: framing.active };
  }

  #load(picture, width, height) {
    let { source } = this.opened;
    if (picture.reduced || (picture.file && picture.timeline)) {
      // By way of a canvas, every browser gives a clip upright, with square pixels, and as SDR.
      this.scratch ??= element("canvas", {});
      const context = Object.assign(this.scratch, { width, height }).getContext("2d");
      context.imageSmoothingQuality = "high";
      context.drawImage(source, 0, 0, width, height);
      source = this.scratch;
    }
    inWebGl(() => this.corrector.load(source, width, height, Boolean(picture.file)));
  }

  draw(canvas, what, part, width, height) {
    const [x, y, across, down] = this.area;
    const view = [x + part[0] * across, y + part[1] * down, part[2] * across, part[3] * down];
    inWebGl(() => this.corrector.draw(what, view, width, height, TO_SCREEN));
    contextOf(canvas, width, height).drawImage(this.corrector.canvas, 0, 0);
  }

  measure() {
    const stride = Math.ceil(Math.sqrt((this.area[2] * this.area[3]) / MAX_MEASURED));
    const values = inWebGl(() => this.corrector.differences(stride)).sort();
    return {
      mean: values.reduce((sum, value) => sum + value, 0) / values.length,
      p99: values[Math.round(0.99 * (values.length - 1))],
      rough: !this.corrector.faithful(),
    };
  }
}

export class FixedRenderer {
  live = false;
  version = 0;
  #reductions = new WeakMap();

  async prepare({ frame }, settings) {
    await cue(null);
    const result = frame.results[page.strengths.indexOf(settings.strength)];
    if (this.result !== result) {
      const original = this.frame === frame ? this.shown.original : await decode(frame.original);
      const [change, map] = await Promise.all([result.change, result.map].map(decode));
      this.shown = { original, corrected: addChange(original, change), map };
      Object.assign(this, { frame, result, version: this.version + 1 });
    }
    return { ...framed(settings, frame.framing), aspect: frame.framing.active };
  }

  draw(canvas, what, part, width, height) {
    const picture = this.shown[what];
    const sides = [picture.width, picture.height];
    const size = sides.map((side, axis) => Math.max(Math.round(side * part[2 + axis]), 1));
    const corner = sides.map((side, i) => Math.min(Math.round(side * part[i]), side - size[i]));
    // Enlarging averages nothing away, so it is left to the browser.
    const job = [[...corner, ...size], Math.min(width, size[0]), Math.min(height, size[1])];
    // The last few are kept, so that a flip is instant.
    const kept = this.#reductions.get(picture) ?? [];
    let found = kept.find(({ key }) => key === job.join());
    if (!found) {
      found = { key: job.join(), pixels: reduce(picture, ...job) };
      this.#reductions.set(picture, [found, ...kept.slice(0, 2)]);
    }
    contextOf(canvas, job[1], job[2]).putImageData(found.pixels, 0, 0);
  }

  measure() {
    return this.result;
  }
}
