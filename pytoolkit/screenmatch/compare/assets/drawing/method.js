// The screens' angles, the step and the gains, as `Settings` has them.

import { clamp, page } from "../dom.js";

const RADIANS = Math.PI / 180;

/** Return a screen of the menu, or else one of so many degrees, such as "12.5deg". */
export function screenNamed(name) {
  return page.screens.find((each) => each.name === name) ?? { angle: parseFloat(name) };
}

/** Return the height of a frame that is fitted into a screen, in heights of that screen unturned. */
function fittedHeight(aspect, { shape, turns }) {
  return Math.max(Math.min(1, shape / aspect), turns ? Math.min(shape, 1 / aspect) : 0);
}

function angleOn(screen, { frame, share }) {
  if (!screen.shape) return screen.angle;
  const ratio = (share * fittedHeight(frame, screen)) / fittedHeight(16 / 9, screen);
  const angle = (2 * Math.atan(Math.tan((screen.angle * RADIANS) / 2) * ratio)) / RADIANS;
  return clamp(angle, ...page.angleLimits);
}

/** Return the picture heights from which a picture has this angle. */
export const viewingHeights = (angle) => 0.5 / Math.tan((angle * RADIANS) / 2);

/** Return the angles, the strengths of the three gains and of the tone, and the largest step. */
export function framed(settings, framing) {
  const { strength, lightness, colour, tone } = settings;
  const strengths = [lightness, colour, colour, tone].map((trim) => strength * trim);
  const screens = [settings.source, settings.target].map(screenNamed);
  const stepOf = ([source, target]) =>
    Math.abs(Math.log(target / source) / Math.log(page.model.scale)) *
    Math.max(...strengths.map(Math.abs));
  const angles = screens.map((screen) => angleOn(screen, framing));
  const screensStep = stepOf(screens.map((screen) => screen.angle));
  const refused = screensStep > page.model.maxStep + 1e-9;
  if (!refused && stepOf(angles) > page.model.maxStep) {
    // A mere strip of a picture gets the largest step that is allowed.
    angles[1] = angles[0] * (angles[1] / angles[0]) ** (page.model.maxStep / stepOf(angles));
  }
  return { angles, strengths, step: stepOf(angles), screensStep, refused };
}

/** Return the strength at which the screens, or this picture on them, reach a step. */
export function largestStrength(settings, framing, reached = page.model.maxStep) {
  const { step, screensStep } = framed({ ...settings, strength: 1 }, framing);
  return reached / Math.max(step, screensStep);
}

/** Return an opponent channel's gain at a frequency in cycles per picture height. */
export function gainAt({ angles, strengths }, channel, frequency) {
  const { kind, angle, scale, kernels } = page.model;
  const { weights, sigmas, c1, c2, d1, d2, rectify } = kernels[channel];
  const kernel = (degrees) => {
    const gaussian = (sigma) => Math.exp(-2 * ((Math.PI * sigma * frequency) / degrees) ** 2);
    const sum = weights.reduce((total, weight, i) => total + weight * gaussian(sigmas[i]), 0);
    const k = rectify ? Math.abs(sum) : sum;
    return (d2 + d1 * k) / (c2 + c1 * k);
  };
  if (kind === "eye") return (kernel(angles[0]) / kernel(angles[1])) ** strengths[channel];
  return (
    kernel(angle) ** ((strengths[channel] * Math.log(angles[1] / angles[0])) / Math.log(scale))
  );
}
