// The settings beside the pictures.

import { byId, clamp, complain, element, page, say } from "../dom.js";
import { screenNamed } from "../drawing/method.js";
import { currentPicture, offerDropped, pictures } from "../pictures/pictures.js";
import { state, update, updateSettings } from "../state.js";

const ANGLE_SLIDER = [3, 60]; // degrees
const MAX_TYPED = 100;

const AMOUNTS = page.controls.filter(({ kind }) => kind === "number");
const ENDS = page.controls.filter(({ kind }) => kind === "screen");

export function choosePicture(picture) {
  update({ picture, time: 0, playing: false });
}

function addAmount({ name, label, hint, slider }) {
  const given = name === "strength" ? page.strengths : [page.settings[name]];
  const [min, max] = [Math.min(slider[0], ...given), Math.max(slider[1], ...given)];
  const set = ({ target }) => {
    const value = clamp(target.valueAsNumber, -MAX_TYPED, MAX_TYPED);
    updateSettings(Number.isNaN(value) ? {} : { [name]: value });
    if (target.type === "number") target.value = state.settings[name];
  };
  byId("amounts").append(
    element("label", { htmlFor: name, title: hint }, label),
    element("input", { id: name, type: "range", min, max, step: 0.01, title: hint, oninput: set }),
    element("input", {
      id: `${name}-value`,
      type: "number",
      step: 0.01,
      ariaLabel: `${label}, typed`,
      onchange: set,
    }),
  );
}

function addStrengths() {
  const chips = page.strengths.map((strength, index) => {
    const onchange = () => updateSettings({ strength });
    const input = element("input", { type: "radio", name: "strengths", onchange });
    return element("label", { title: `Key ${index + 1}` }, input, `${strength}`);
  });
  const group = {
    id: "strengths",
    className: "chips",
    hidden: chips.length < 2,
    role: "radiogroup",
    ariaLabel: "Set strengths",
  };
  byId("amounts").append(element("div", group, ...chips));
}

function addScreen({ name, label, hint }) {
  const degrees = (angle) => updateSettings({ [name]: `${Number(angle.toFixed(1))}deg` });
  const [min, max] = ANGLE_SLIDER.map(Math.log2);
  const menu = element(
    "select",
    { id: `${name}-screen`, title: hint },
    ...page.screens.map((screen) => new Option(screen.label, screen.name)),
    new Option("Another angle", ""),
  );
  menu.onchange = () => {
    if (menu.value) updateSettings({ [name]: menu.value });
    else degrees(screenNamed(state.settings[name]).angle);
  };
  const slider = element("input", {
    id: `${name}-angle`,
    type: "range",
    min,
    max,
    step: 0.05,
    ariaLabel: `${label}, angle`,
  });
  slider.oninput = () => degrees(2 ** slider.valueAsNumber);
  byId("screens").append(
    element("label", { htmlFor: menu.id, title: hint }, label),
    menu,
    slider,
    element("output", {
      id: `${name}-degrees`,
      ariaLive: "off",
      title: "This picture’s height, as an angle",
    }),
  );
}

async function takeFiles(files) {
  if (state.trial) return;
  if (byId("open").disabled) {
    complain("Only a live page can correct another file. Give it to `screenmatch compare`.");
    return;
  }
  const failures = [];
  for (const file of files) {
    await offerDropped(file).then(choosePicture, (error) => failures.push(error.message));
  }
  complain(failures.join(" "));
}

function connectFiles() {
  const dropping = (on) => document.body.classList.toggle("dropping", on);
  byId("open").onclick = () => byId("file").click();
  byId("file").onchange = ({ target }) => {
    takeFiles([...target.files]);
    target.value = "";
  };
  addEventListener("dragover", (event) => {
    event.preventDefault();
    dropping(event.dataTransfer.types.includes("Files"));
  });
  addEventListener("dragleave", () => dropping(false));
  addEventListener("drop", (event) => {
    event.preventDefault(); // or the browser would leave the page for the file
    dropping(false);
    if (event.dataTransfer.files.length) takeFiles([...event.dataTransfer.files]);
  });
}

export function connectPanel() {
  for (const amount of AMOUNTS) {
    addAmount(amount);
    if (amount.name === "strength") addStrengths();
  }
  ENDS.forEach(addScreen);
  connectFiles();
  byId("picture").onchange = ({ target }) => choosePicture(target.selectedIndex);
  byId("matte").onchange = ({ target }) => update({ matte: target.value });
  say("version", page.version);
}

/** Leave only the controls that the fixed pictures can follow. */
export function fixPanel(reason) {
  const live = "#amounts > input, #screens > :is(input, select), #open";
  for (const control of document.querySelectorAll(live)) control.disabled = true;
  byId("fixed").hidden = false;
  say("fixed", `These are fixed pictures, because ${reason}.`);
}

export function showPanel() {
  const { settings } = state;
  for (const { name } of AMOUNTS) {
    byId(name).value = settings[name];
    const typed = byId(`${name}-value`);
    // Writing the same value again would wipe out what is being typed.
    if (typed.dataset.shown !== `${settings[name]}`)
      typed.value = typed.dataset.shown = settings[name];
  }
  byId("strengths")
    .querySelectorAll("input")
    .forEach((input, index) => {
      input.checked = page.strengths[index] === settings.strength;
    });
  for (const { name } of ENDS)
    byId(`${name}-screen`).value = screenNamed(settings[name]).name ?? "";
  byId("picture").selectedIndex = state.picture;
  byId("picture").disabled = pictures.length === 1;
  byId("matting").hidden = currentPicture().file === undefined;
  say("notes", currentPicture().notes);
  document.querySelector("h1").textContent = currentPicture().file ?? page.name;
}

/** Show what follows from the picture's shape: its angles, and how far the model is stretched. */
export function showFramed({ angles, step, refused }, rough) {
  const [source, target] = ENDS.map(({ name }, index) => {
    const degrees = `${angles[index].toFixed(2)}°`;
    Object.assign(byId(`${name}-angle`), {
      value: Math.log2(angles[index]),
      ariaValueText: degrees,
    });
    say(`${name}-degrees`, degrees);
    return `${state.settings[name]} (${degrees})`;
  });
  say("summary", `From ${source} to ${target}, with the model ${page.model.name}`);
  const times = `This is ${Number(step.toPrecision(3))} times the step that the model was fitted to`;
  let caution = "";
  if (refused)
    caution = `${times}. The command will refuse it: the limit is ${page.model.maxStep}.`;
  else if (step > 1 + 1e-9) caution = `${times}: no observer has tested it.`;
  else if (step < 0.1) caution = "These settings leave the picture all but unchanged.";
  say("caution", caution + (rough ? " The page shows these settings only roughly." : ""));
}
