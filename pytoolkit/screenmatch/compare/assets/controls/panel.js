// The settings beside the pictures.

import { byId, element, page, say } from "../dom.js";
import { framed } from "../drawing/method.js";
import { choosePicture, currentPicture, framingOf, pictures } from "../pictures/pictures.js";
import { state, update, updateSettings } from "../state.js";
import { numberField, showNumber } from "./typed_number.js";

const ANGLE_SLIDER = [3, 60]; // degrees
const MAX_TYPED = 100;

const AMOUNTS = page.controls.filter(({ kind }) => kind === "number");
const ENDS = page.controls.filter(({ kind }) => kind === "screen");

function addAmount({ name, label, hint, slider }) {
  const given = name === "strength" ? page.strengths : [page.settings[name]];
  const [min, max] = [Math.min(slider[0], ...given), Math.max(slider[1], ...given)];
  const set = (value) => updateSettings({ [name]: value });
  const oninput = ({ target }) => set(target.valueAsNumber);
  byId("amounts").append(
    element("label", { htmlFor: name, title: hint }, label),
    element("input", { id: name, type: "range", min, max, step: 0.01, title: hint, oninput }),
    numberField(`${name}-value`, label, [-MAX_TYPED, MAX_TYPED], set),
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

function addScreen({ name, label, hint }, end) {
  const degrees = (angle) => updateSettings({ [name]: `${Number(angle.toFixed(2))}deg` });
  const [min, max] = ANGLE_SLIDER.map(Math.log2);
  const menu = element(
    "select",
    { id: `${name}-screen`, title: hint },
    ...page.screens.map((screen) => new Option(screen.label, screen.name)),
    new Option("Another angle", ""),
  );
  menu.onchange = () => {
    if (menu.value) updateSettings({ [name]: menu.value });
    else degrees(framed(state.settings, framingOf(currentPicture())).angles[end]);
  };
  const slider = element("input", {
    id: `${name}-angle`,
    type: "range",
    min,
    max,
    step: 0.01,
    ariaLabel: `${label}, angle`,
  });
  slider.oninput = () => degrees(2 ** slider.valueAsNumber);
  const field = numberField(`${name}-degrees`, `${label} (degrees)`, page.angleLimits, degrees);
  field.title = "This picture’s height, as an angle";
  byId("screens").append(
    element("label", { htmlFor: menu.id, title: hint }, label),
    menu,
    slider,
    field,
  );
}

export function connectPanel() {
  for (const amount of AMOUNTS) {
    addAmount(amount);
    if (amount.name === "strength") addStrengths();
  }
  ENDS.forEach(addScreen);
  byId("picture").onchange = ({ target }) => choosePicture(target.selectedIndex);
  byId("matte").onchange = ({ target }) => {
    currentPicture().matte = target.value;
    update();
  };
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
    showNumber(byId(`${name}-value`), `${settings[name]}`);
  }
  byId("strengths")
    .querySelectorAll("input")
    .forEach((input, index) => {
      input.checked = page.strengths[index] === settings.strength;
    });
  for (const { name } of ENDS) {
    const listed = page.screens.some((screen) => screen.name === settings[name]);
    byId(`${name}-screen`).value = listed ? settings[name] : "";
  }
  byId("picture").selectedIndex = state.picture;
  byId("picture").disabled = pictures.length === 1;
  byId("matting").hidden = currentPicture().file === undefined;
  byId("matte").value = currentPicture().matte ?? "";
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
    showNumber(byId(`${name}-degrees`), degrees);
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
