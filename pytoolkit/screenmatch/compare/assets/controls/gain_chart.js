// Each opponent channel's gain against spatial frequency, as SVG.

import { byId, span } from "../dom.js";

const CURVES = { achromatic: "Lightness", chromatic: "Red-green", "blue-yellow": "Blue-yellow" };
const FREQUENCIES = Array.from({ length: 181 }, (_, index) => 10 ** (index / 60));
const MARGIN = { left: 34, right: 14, top: 8, bottom: 36 };

function shape(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

/** Return round values that span the gains. They reach 1.5 at least, so as to stay still. */
function gainTicks(gains) {
  const [low, high] = [Math.min(...gains, 0.99), Math.max(...gains, 1.49)];
  const power = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (power * factor) <= 6);
  const first = Math.floor(Math.min(...gains, 1) / step + 1e-2);
  const length = Math.ceil(high / step) - first + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(6)));
}

/** Draw the curves of `gain(channel, cycles per picture height)`. */
export function drawGain(gain) {
  const svg = byId("gain");
  const curves = [0, 1, 2].map((channel) => FREQUENCIES.map((f) => gain(channel, f)));
  const { width, height } = svg.getBoundingClientRect();
  if (!width || !curves.flat().every(Number.isFinite)) return;
  const [left, right] = [MARGIN.left, width - MARGIN.right];
  const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
  const ticks = gainTicks(curves.flat());
  const [lowest, highest] = [FREQUENCIES[0], FREQUENCIES.at(-1)];
  const x = (f) => left + ((right - left) * Math.log(f / lowest)) / Math.log(highest / lowest);
  const y = (value) => bottom - ((bottom - top) * (value - ticks[0])) / (ticks.at(-1) - ticks[0]);
  const label = (text, across, down, anchor = "middle") =>
    shape("text", { x: across, y: down, "text-anchor": anchor }, text);

  svg.replaceChildren(label("Cycles per picture height", (left + right) / 2, height - 4));
  for (const tick of ticks) {
    const line = shape("line", { x1: left, x2: right, y1: y(tick), y2: y(tick) });
    line.classList.toggle("unity", tick === 1);
    svg.append(line, label(tick, left - 6, y(tick) + 4, "end"));
  }
  for (let f = lowest; f <= highest; f *= 10) {
    svg.append(shape("line", { x1: x(f), x2: x(f), y1: top, y2: bottom }));
    svg.append(label(f, x(f), bottom + 15));
  }
  const ranges = Object.entries(CURVES).map(([kernel, name], channel) => {
    const gains = curves[channel];
    const points = gains.map((each, index) => `${x(FREQUENCIES[index])},${y(each)}`).join(" ");
    svg.append(shape("polyline", { class: kernel, points }));
    return `${name} ${Math.min(...gains).toFixed(2)} to ${Math.max(...gains).toFixed(2)}`;
  });
  svg.setAttribute("aria-label", `Gain against frequency: ${ranges.join(", ")}`);
  byId("legend").replaceChildren(...Object.entries(CURVES).map(([key, name]) => span(name, key)));
}
