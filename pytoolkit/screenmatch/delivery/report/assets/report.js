// The report's page: its heading, its worst frames and its table of shots.

import { element, highest, Plots, timecode } from "./plots.js";

const PAGE_ROWS = 200;
const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const at = (frame) => timecode(data.clock, frame);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** A column's heading, the place in a shot of what it sorts by, and its text. */
const COLUMNS = [
  ["In", 0, ([first]) => at(first)],
  ["Out", 1, ([, last]) => at(last + 1)],
  ["Frames", 0, ([first, last]) => (first === last ? `${first}` : `${first}-${last}`)],
  ["Name", 2, (shot) => shot[2]],
  ["Picture", 3, (shot) => `${shot[3].replace(" ", ", ")}:1`],
  ["Angle", 4, (shot) => `${shot[4].toFixed(2)}°`],
  ["Trims", 5, (shot) => shot[5]],
  ["Hue, 99th", 6, (shot) => `${shot[6].toFixed(1)}°`],
  ["ΔE00, mean", 7, (shot) => shot[7].toFixed(2)],
  ["ΔE00, 99th", 8, (shot) => shot[8].toFixed(2)],
];

let output = data.outputs[0];
let order = COLUMNS[0];
let rowCount = PAGE_ROWS;

const plots = new Plots(
  byId("plots"),
  data.clock,
  (frame) => (byId("place").textContent = placeOf(frame)),
  (zoomed) => (byId("whole").disabled = !zoomed),
);

function placeOf(frame) {
  const shot = output.shots.find(([first, last]) => first <= frame && frame <= last);
  return [at(frame), `frame ${frame}`, shot?.[2]].filter(Boolean).join(" · ");
}

function showHeading() {
  const { series, hdr } = output;
  const job = [`Made into ${output.name}`, output.screens, output.settings, output.display];
  byId("job").textContent = [...job, counted(output.count, "frame")].join(" · ");
  const change = (key, unit) =>
    `${highest(series[`${key}_before`])} → ${highest(series[`${key}_after`])}${unit}`;
  const figures = {
    "Mean ΔE00": output.mean.toFixed(2),
    "Highest ΔE00, 99th percentile": highest(series.high).toFixed(2),
    "Highest turn of hue, 99th percentile": `${highest(series.hue_high).toFixed(1)}°`,
    "Peak light": change("peak", " cd/m²"),
    [`Most outside ${hdr ? "P3" : "EBU R 103"}`]: change("outside", "%"),
  };
  byId("figures").replaceChildren(
    ...Object.entries(figures).map(([name, value]) =>
      element("div", {}, element("dt", {}, name), element("dd", {}, value)),
    ),
  );
  byId("method").textContent =
    `Measured by screenmatch ${data.version} on up to ${counted(data.samples, "pixel")} of each ` +
    "frame's active picture, before it is encoded, so a lone bright pixel can be missed. " +
    "Light is that of a pixel's brightest channel. Hue counts where CIELAB chroma is over 10. " +
    (output.step > 1 ? `Each point is the highest of ${output.step} frames. ` : "") +
    `Pictures are shown in sRGB${hdr ? ", with their highlights rolled off" : ""}.`;
}

function showWorst() {
  const labels = ["Before", "After", `The change × ${data.gain}, on grey`];
  const frames = output.worst.map(({ frame, high, pictures }) => {
    const figures = labels.map((label, index) => {
      const image = element("img", { draggable: false });
      const caption = element("figcaption");
      const turn = (shown) => {
        image.src = pictures[shown];
        image.alt = caption.textContent = labels[shown];
      };
      turn(index);
      if (index < 2) image.onpointerdown = () => turn(1 - index);
      image.onpointerup = image.onpointerleave = () => turn(index);
      return element("figure", {}, image, caption);
    });
    const heading = element("h3", {}, `${placeOf(frame)} · ΔE00 ${high.toFixed(2)}`);
    return element("div", { className: "frame" }, heading, ...figures);
  });
  byId("worst").replaceChildren(...(frames.length ? frames : ["No frame was changed."]));
}

function showShots() {
  const place = order[1];
  const sign = place > 5 ? -1 : 1; // the largest changes come first
  const shots = [...output.shots].sort(
    (a, b) => sign * ((a[place] > b[place]) - (a[place] < b[place])),
  );
  const headings = COLUMNS.map((column) => {
    const onclick = () => {
      order = column;
      showShots();
    };
    const ariaSort = column === order ? (sign > 0 ? "ascending" : "descending") : null;
    return element("th", { ariaSort }, element("button", { onclick }, column[0]));
  });
  const rows = shots.slice(0, rowCount).map((shot) => {
    const onclick = () => {
      const margin = Math.max(Math.ceil((shot[1] - shot[0]) / 4), 6);
      plots.zoom(shot[0] - margin, shot[1] + 1 + margin);
      byId("plots").parentElement.scrollIntoView();
    };
    const cells = COLUMNS.map(([, , text]) => element("td", {}, text(shot)));
    return element("tr", { onclick }, ...cells);
  });
  byId("shots").tHead.rows[0].replaceChildren(...headings);
  byId("shots").tBodies[0].replaceChildren(...rows);
  byId("more").hidden = rowCount >= shots.length;
  const unshown = output.unshown ? `, and ${output.unshown} more that changed less` : "";
  byId("count").textContent =
    `${counted(shots.length, "shot")}${unshown}. Click one to plot it, or a heading to sort.`;
}

function show() {
  showHeading();
  plots.show(output);
  showWorst();
  showShots();
}

byId("output").hidden = data.outputs.length < 2;
byId("output").append(...data.outputs.map((each) => element("option", {}, each.name)));
byId("output").onchange = (event) => {
  output = data.outputs[event.target.selectedIndex];
  show();
};
byId("whole").onclick = () => plots.zoom();
byId("more").onclick = () => {
  rowCount *= 5;
  showShots();
};
byId("save").onclick = () => {
  const href = URL.createObjectURL(new Blob([data.list], { type: "application/toml" }));
  element("a", { href, download: "shots.toml" }).click();
};
show();
