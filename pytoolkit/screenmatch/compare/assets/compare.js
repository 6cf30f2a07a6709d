// The comparison page: any change of the state is shown here.

import { connectTest, noteAngles, showTest } from "./trials/blind_test.js";
import { connectCommand, showCommand } from "./controls/command.js";
import { byId, coalesced, complain, page, say } from "./dom.js";
import { drawGain } from "./controls/gain_chart.js";
import { connectGestures } from "./controls/gestures.js";
import { handset, linkDesktop, linkPhone, showHandset } from "./link/link.js";
import { gainAt } from "./drawing/method.js";
import { connectPanel, fixPanel, showFramed, showPanel } from "./controls/panel.js";
import { currentPicture, offerOwn, pictures } from "./pictures/pictures.js";
import { FixedRenderer, LiveRenderer, NotLiveError } from "./drawing/renderers.js";
import { IS_PHONE, drawStage } from "./drawing/stage.js";
import { isTick, state, update, watch } from "./state.js";
import { connectToolbar, showToolbar } from "./controls/toolbar.js";
import { connectTransport } from "./pictures/transport.js";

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
  update({ settings: page.settings, picture: 0, playing: false, trial: null });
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
    const method = await using.prepare(picture, state.settings);
    if (using !== renderer || picture !== currentPicture()) return;
    if (failed && failed !== picture) complain("");
    failed = null;
    drawStage(renderer, method, IS_PHONE ? handset.letter : undefined);
    if (IS_PHONE) {
      if (!stale()) setBusy(false);
      return;
    }
    noteAngles(method.angles);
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
  if (IS_PHONE) {
    showHandset();
  } else if (!isTick(changes)) {
    showToolbar();
    showPanel();
    showCommand();
    showTest();
  }
  render();
}

function start() {
  connectPanel();
  if (IS_PHONE) {
    linkPhone(() => renderer.live);
  } else {
    for (const connect of [
      connectToolbar,
      connectGestures,
      connectTransport,
      connectCommand,
      connectTest,
    ])
      connect();
    if (page.link) linkDesktop();
  }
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
