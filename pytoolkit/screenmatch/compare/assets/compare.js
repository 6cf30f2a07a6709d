// The comparison page: any change of the state is shown here.

import { connectCommand, showCommand } from "./controls/command.js";
import { connectFiles } from "./controls/files.js";
import { drawGain } from "./controls/gain_chart.js";
import { connectGestures } from "./controls/gestures.js";
import { connectKeys } from "./controls/keys.js";
import { connectPanel, fixPanel, showFramed, showPanel } from "./controls/panel.js";
import { connectToolbar, showToolbar } from "./controls/toolbar.js";
import { IS_PHONE, byId, coalesced, complain, page, say } from "./dom.js";
import { gainAt } from "./drawing/method.js";
import { FixedRenderer, LiveRenderer, NotLiveError } from "./drawing/renderers.js";
import { clearStage, drawStage } from "./drawing/stage.js";
import { linkDesktop } from "./link/desktop.js";
import { linkPhone, showHandset } from "./link/phone.js";
import { currentPicture, offerOwn, pictures } from "./pictures/pictures.js";
import { connectTransport } from "./pictures/transport.js";
import { impose, isTick, state, update, watch } from "./state.js";
import { connectSitting, takeAnswer } from "./trials/sitting.js";
import { connectTestBar, showTest } from "./trials/test_bar.js";
import { connectTurn, drawnSettings, noteDrawn } from "./trials/turn.js";

const SETTLE = 120; // milliseconds of rest before the figures are measured, which stalls a GPU

let renderer;
let failed = null; // the picture that could not be shown
let charted = ""; // what the gain chart was last drawn for
const measured = { version: null, timer: 0 };

const setBusy = (busy) => document.querySelector("main").setAttribute("aria-busy", busy);

function fallBack(reason) {
  if (renderer && !renderer.live) return;
  renderer = new FixedRenderer();
  measured.version = null;
  offerOwn(false);
  fixPanel(reason);
  impose({ settings: page.settings, picture: 0, playing: false, trial: null });
}

function guarded(action) {
  return async (...values) => {
    try {
      await action(...values);
    } catch (error) {
      if (error instanceof NotLiveError) {
        fallBack(error.message);
      } else {
        failed = currentPicture();
        clearStage();
        complain(error.message);
        setBusy(false);
      }
    }
  };
}

function showFigures(method) {
  if (measured.version !== renderer.version) {
    const { mean, p99, rough } = renderer.measure();
    Object.assign(measured, { version: renderer.version, rough });
    say("mean", mean.toFixed(2));
    say("p99", p99.toFixed(2));
    showFramed(method, rough);
  }
  setBusy(false);
}

const render = coalesced(
  guarded(async (stale) => {
    await new Promise(requestAnimationFrame);
    const [using, picture] = [renderer, currentPicture()];
    const method = await using.prepare(picture, drawnSettings());
    if (using !== renderer || picture !== currentPicture()) return;
    if (failed && failed !== picture) complain("");
    failed = null;
    drawStage(renderer, method);
    noteDrawn();
    if (IS_PHONE || state.trial) {
      if (!stale()) setBusy(false);
      return;
    }
    showFramed(method, measured.rough);
    if (charted !== JSON.stringify([method, innerWidth])) {
      charted = JSON.stringify([method, innerWidth]);
      drawGain((channel, frequency) => gainAt(method, channel, frequency));
    }
    if (stale() || state.playing) return;
    const wait = renderer.live && measured.version !== renderer.version ? SETTLE : 0;
    measured.timer = setTimeout(guarded(showFigures), wait, method);
  }),
);

function show(changes = {}) {
  clearTimeout(measured.timer);
  setBusy(true);
  if (!isTick(changes)) {
    showToolbar();
    showTest(renderer.live);
    if (IS_PHONE) showHandset();
    showPanel();
    showCommand();
  }
  render();
}

function connectDesktop() {
  connectTurn((answer) => takeAnswer(answer, "desktop"));
  connectToolbar();
  connectGestures();
  connectKeys();
  connectFiles();
  connectTransport();
  connectCommand();
  connectSitting();
  if (page.link) linkDesktop();
}

function start() {
  connectPanel();
  connectTestBar();
  if (IS_PHONE) connectTurn(linkPhone(() => renderer.live));
  else connectDesktop();
  byId("dismiss").onclick = () => complain("");
  watch(show);
  try {
    if (page.obstacle) throw new NotLiveError(page.obstacle);
    renderer = new LiveRenderer(() => fallBack("the browser took WebGL away. Load the page again"));
    offerOwn(true);
    update({ picture: page.excerpt ? pictures.length - 1 : 0 });
  } catch (error) {
    fallBack(error.message);
  }
  new ResizeObserver(() => show()).observe(byId("stage"));
  addEventListener("resize", () => show()); // a move to another screen changes only the pixel ratio
}

start();
