// What the observer does in one trial of each study. A task takes the trial, its panels and the
// `finish`, `on` and `ended` of steps.until, and returns a function that draws it again.

import { clear } from "./stage.js";
import { byId, sleep } from "./steps.js";

const COARSE = 8; // steps that a key makes with Shift
const LAB_STEP = 0.5; // about one 8-bit code
const GAMUT_SLACK = 1e-6; // light; a start that lies on the edge is inside

function hint(tag, keys, text) {
  const element = document.createElement(tag);
  for (const textContent of keys) {
    element.append(Object.assign(document.createElement("kbd"), { textContent }), " ");
  }
  element.append(text);
  return element;
}

/** Return the key's name. One that types no Latin letter goes by its place on a US keyboard. */
function keyName({ key, code }) {
  const place = /^(?:Key|Digit)(.)$/.exec(code)?.[1];
  return (place && !/^[a-z\d]$/i.test(key) ? place : key).toLowerCase();
}

function onKeys(on, actions) {
  on(window, "keydown", (event) => {
    const action = actions[keyName(event)];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action(event);
  });
}

/**
 * Run a trial by adjustment. Each of `axes` is the keys for down and up, and their meaning.
 * A step that is not `allowed` is refused, since clipping would move the other axes unseen.
 */
function adjust({ finish, on }, axes, { allowed, step, paint, answer }) {
  const names = { arrowleft: "←", arrowright: "→", arrowup: "↑", arrowdown: "↓" };
  const label = (key) => names[key] ?? key.toUpperCase();
  const hints = axes.map(([down, up, text]) => hint("span", [down, up].map(label), text));
  let refused = null; // the last key, if it could not make its steps
  const repaint = () => {
    hints.forEach(({ children: [down, up] }, axis) => {
      down.classList.toggle("blocked", !allowed(axis, -1));
      up.classList.toggle("blocked", !allowed(axis, 1));
    });
    const sign = answer(refused).at_edge ? "▲ At the gamut’s edge" : "";
    byId("edge").textContent = refused ? `▲ The gamut stops ${label(refused)}` : sign;
    paint();
  };
  const actions = { enter: () => finish(answer(refused)) };
  axes.forEach(([down, up], axis) => {
    [down, up].forEach((key, rises) => {
      const sign = rises ? 1 : -1;
      actions[key] = (event) => {
        let steps = event.shiftKey ? COARSE : 1;
        for (; steps && allowed(axis, sign); steps -= 1) step(axis, sign);
        refused = steps ? key : null;
        repaint();
      };
    });
  });
  const others = [hint("span", ["Shift"], "faster"), hint("span", ["Enter"], "it matches")];
  byId("keys").replaceChildren(...hints, ...others);
  onKeys(on, actions);
  repaint();
  return repaint;
}

function bars(trial, panels, control) {
  const codes = [trial.start, trial.start];
  const axes = [
    ["s", "w", "grey among white"],
    ["arrowdown", "arrowup", "grey among black"],
  ];
  return adjust(control, axes, {
    allowed: (side, sign) => codes[side] !== (sign > 0 ? 255 : 0),
    step: (side, sign) => (codes[side] += sign),
    answer: () => ({ codes }),
    paint() {
      const palette = [...trial.palette];
      [palette[1], palette[3]] = codes.map((code) => [code, code, code]);
      panels.colour(1, palette);
      panels.draw();
    },
  });
}

/** Return RGB light. `matrix` takes X, Y and Z as shares of the white's (CIE 1976 L*a*b*). */
function labToLight([l, a, b], matrix) {
  const y = (l + 16) / 116;
  const xyz = [y + a / 500, y, y - b / 200].map((f) =>
    f > 6 / 29 ? f ** 3 : 3 * (6 / 29) ** 2 * (f - 4 / 29),
  );
  return matrix.map((row) => row[0] * xyz[0] + row[1] * xyz[1] + row[2] * xyz[2]);
}

function rings(trial, panels, control) {
  let lab = trial.start;
  const moved = (axis, sign) =>
    lab.map((value, index) => value + (index === axis ? sign * LAB_STEP : 0));
  const nearest = (light) =>
    trial.light.findIndex(
      (level, code) => code === 255 || light < (level + trial.light[code + 1]) / 2,
    );
  const answer = (refused) => {
    const codes = labToLight(lab, trial.matrix).map(nearest);
    return { codes, at_edge: Boolean(refused) || codes.some((code) => code === 0 || code === 255) };
  };
  const axes = [
    ["s", "w", "dark, light"],
    ["arrowleft", "arrowright", "green, red"],
    ["arrowdown", "arrowup", "blue, yellow"],
  ];
  return adjust(control, axes, {
    answer,
    allowed: (axis, sign) =>
      labToLight(moved(axis, sign), trial.matrix).every(
        (level) => level >= -GAMUT_SLACK && level <= 1 + GAMUT_SLACK,
      ),
    step: (axis, sign) => (lab = moved(axis, sign)),
    paint() {
      panels.colour(0, [...trial.palette.slice(0, 5), answer().codes]);
      panels.draw();
    },
  });
}

function offerChoices(id, choices, { finish, on }) {
  const actions = {};
  const buttons = Object.entries(choices).map(([choice, text], index) => {
    const button = hint("button", [index + 1], text);
    actions[index + 1] = (event) => event.repeat || finish({ choice });
    on(button, "click", actions[index + 1]);
    return button;
  });
  byId(id).replaceChildren(...buttons);
  onKeys(on, actions);
}

function screening(trial, panels, control) {
  offerChoices("keys", trial.choices, control);
  panels.draw();
  return () => panels.draw();
}

function natural(trial, panels, control) {
  const { on, off, showings } = trial.cadence;
  let visible = false;
  const paint = () => (visible ? panels.draw() : clear());
  const phases = Array.from({ length: 2 * showings - 1 }, (_, index) => index % 2 === 0);
  (async () => {
    for (visible of phases) {
      paint();
      await sleep(visible ? on : off);
      if (control.ended.aborted) return;
    }
    visible = false;
    paint();
    offerChoices("answers", trial.choices, control);
    byId("question").hidden = false;
  })();
  return paint;
}

export const TASKS = { bars, rings, screen: screening, natural };
