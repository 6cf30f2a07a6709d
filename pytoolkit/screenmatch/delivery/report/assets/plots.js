// Plots of an output's measures over timecode, which zoom and read out together.

const HEIGHT = 130;
const MARGIN = { left: 48, right: 10, top: 10, bottom: 22 };

export function element(name, properties = {}, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

function shape(name, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

/** Return a frame's timecode. Drop frame skips labels as each minute but every tenth begins. */
export function timecode({ base, drop, offset }, frame) {
  const skipped = drop ? base / 15 : 0;
  const tenMinutes = 600 * base - 9 * skipped;
  let count = frame + offset;
  const minutes = Math.floor(Math.max((count % tenMinutes) - skipped, 0) / (60 * base - skipped));
  count += skipped * (9 * Math.floor(count / tenMinutes) + minutes);
  const seconds = Math.floor(count / base);
  const two = (value) => String(Math.floor(value)).padStart(2, "0");
  const time = [(seconds / 3600) % 24, (seconds / 60) % 60, seconds % 60].map(two).join(":");
  return `${time}${drop ? ";" : ":"}${two(count % base)}`;
}

/** Each line is a measure, its label and its look. `least` keeps noise from filling a plot. */
function charts(hdr) {
  return [
    {
      title: "Size of the change, ΔE00",
      least: 1,
      lines: [
        ["mean", "mean", "first"],
        ["high", "99th percentile", "second"],
      ],
    },
    {
      title: "Turn of hue, degrees",
      least: 1,
      lines: [
        ["hue_mean", "mean", "first"],
        ["hue_high", "99th percentile", "second"],
      ],
    },
    {
      title: hdr ? "Light, cd/m²" : "Light, cd/m² with white at 100",
      least: 10,
      lines: [
        ["average_before", "average before", "first before"],
        ["average_after", "after", "first"],
        ["peak_before", "peak before", "second before"],
        ["peak_after", "after", "second"],
      ],
    },
    {
      title: `Outside ${hdr ? "P3" : "EBU R 103"}, % of pixels`,
      least: 1,
      lines: [
        ["outside_before", "before", "first before"],
        ["outside_after", "after", "second"],
      ],
    },
  ];
}

function roundUp(value) {
  const unit = 10 ** Math.floor(Math.log10(value));
  return unit * [1, 1.2, 1.6, 2, 3, 4, 6, 8, 10].find((each) => unit * each >= value);
}

export const highest = (values) => values.reduce((most, each) => Math.max(most, each), 0);

export class Plots {
  /** `tell` is given the frame under the pointer, and `zoomed` whether some frames are hidden. */
  constructor(holder, clock, tell, zoomed) {
    Object.assign(this, { holder, clock, tell, zoomed });
    addEventListener("resize", () => this.draw());
  }

  show(output) {
    this.output = output;
    this.zoom();
  }

  /** Show the frames from `start` up to `stop`, or else all. */
  zoom(start = -Infinity, stop = Infinity) {
    const all = [this.output.frames[0], this.output.last + 1];
    [this.start, this.stop] = [Math.max(start, all[0]), Math.min(stop, all[1])];
    this.zoomed(this.stop - this.start < all[1] - all[0]);
    this.draw();
  }

  /** Return the index of the point that stands for a frame. */
  pointOf(frame) {
    return Math.max(
      this.output.frames.findLastIndex((each) => each <= frame),
      0,
    );
  }

  x(frame) {
    const share = Math.min(Math.max((frame - this.start) / (this.stop - this.start), 0), 1);
    return MARGIN.left + share * this.width;
  }

  frameAt(event) {
    const x = event.clientX - this.holder.getBoundingClientRect().left - MARGIN.left;
    const frame = this.start + Math.floor((x / this.width) * (this.stop - this.start));
    return Math.min(Math.max(frame, this.start), this.stop - 1);
  }

  draw() {
    this.width = Math.max(this.holder.clientWidth - MARGIN.left - MARGIN.right, 1);
    this.points = [this.pointOf(this.start), this.pointOf(this.stop - 1) + 1];
    [this.readouts, this.cursors] = [new Map(), []];
    this.holder.replaceChildren(...charts(this.output.hdr).map((chart) => this.plot(chart)));
  }

  plot({ title, least, lines }) {
    const shown = lines.map(([key]) => this.output.series[key].slice(...this.points));
    const top = roundUp(Math.max(least, ...shown.map(highest)));
    const y = (value) => MARGIN.top + (1 - value / top) * (HEIGHT - MARGIN.top - MARGIN.bottom);
    const cursor = shape("rect", { y: 0, height: HEIGHT - MARGIN.bottom, width: 0 });
    const paths = lines.map(([key, , look], index) =>
      shape("path", { class: look, "data-measure": key, d: this.line(shown[index], y) }),
    );
    const attributes = { height: HEIGHT, role: "img", "aria-label": title };
    const svg = shape("svg", attributes, ...this.axes(top, y), cursor, ...paths);
    this.cursors.push(cursor);
    this.listen(svg);
    const keys = lines.map(([key, label, look]) => {
      this.readouts.set(key, element("output"));
      const stroke = look.includes("before") ? "┄" : "━";
      return element("span", { className: look }, `${stroke} ${label} `, this.readouts.get(key));
    });
    const legend = element("div", { className: "legend" }, element("h3", {}, title), ...keys);
    return element("div", {}, legend, svg);
  }

  /** Return steps, one for each point, or the highest in each column where points are crowded. */
  line(values, y) {
    const columns = new Map();
    values.forEach((value, index) => {
      const x = Math.round(this.x(this.output.frames[this.points[0] + index]));
      columns.set(x, Math.max(columns.get(x) ?? 0, value));
    });
    const steps = [...columns].map(([x, value]) => `H${x}V${y(value).toFixed(1)}`);
    return `M${MARGIN.left} ${y(values[0]).toFixed(1)}${steps.join("")}H${this.x(this.stop)}`;
  }

  axes(top, y) {
    const { base, offset } = this.clock;
    const parts = [0, top / 2, top].flatMap((value) => [
      shape("path", { d: `M${MARGIN.left} ${y(value)}h${this.width}` }),
      shape("text", { x: 42, y: y(value) + 4, "text-anchor": "end" }, +value.toPrecision(3)),
    ]);
    const seconds = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 43200, 86400];
    const spacings = [1, 2, base / 4, base / 2, ...seconds.map((each) => each * base)];
    const needed = ((this.stop - this.start) * 110) / this.width;
    const spacing = spacings.find((each) => each % 1 === 0 && each >= needed) ?? Math.ceil(needed);
    let frame = Math.ceil((this.start + offset) / spacing) * spacing - offset;
    for (; frame < this.stop && this.x(frame) < this.width - 10; frame += spacing) {
      const x = this.x(frame);
      parts.push(
        shape("path", { d: `M${x} ${y(0)}v16` }),
        shape("text", { x: x + 4, y: HEIGHT - 7 }, timecode(this.clock, frame)),
      );
    }
    return parts;
  }

  listen(svg) {
    let anchor = null;
    const span = (event) =>
      [anchor ?? this.frameAt(event), this.frameAt(event)].sort((a, b) => a - b);
    svg.onpointerdown = (event) => {
      anchor = this.frameAt(event);
      svg.setPointerCapture(event.pointerId);
    };
    svg.onpointermove = (event) => {
      const [first, last] = span(event);
      const point = this.pointOf(this.frameAt(event));
      for (const cursor of this.cursors) {
        cursor.setAttribute("x", this.x(first));
        cursor.setAttribute("width", Math.max(this.x(last + 1) - this.x(first), 1));
      }
      for (const [key, readout] of this.readouts) readout.value = this.output.series[key][point];
      this.tell(this.output.frames[point]);
    };
    svg.onpointercancel = () => (anchor = null);
    svg.onpointerup = (event) => {
      const [first, last] = span(event);
      anchor = null;
      if (last > first) this.zoom(first, last + 1);
    };
  }
}
