// The phone's end of `--serve`: it follows the desktop's state, and sends its observer's answers.

import { byId, page, say } from "../dom.js";
import { pictures } from "../pictures/pictures.js";
import { keepUpWith } from "../pictures/transport.js";
import { impose, state } from "../state.js";
import { turn } from "../trials/turn.js";
import { Line, OFFLINE } from "./line.js";

const WAITING = "Waiting for the desktop’s page.";

// `trouble` is why the phone shows no picture, if it shows none.
const handset = { trouble: WAITING, offline: false, touched: false };

/** Return why this phone cannot show what the desktop does, if it cannot. */
function troubleWith({ seated, other, message }, live) {
  if (!seated) return "Another phone, or another tab, is linked to the desktop.";
  if (other === "gone") return "The desktop’s page has gone. Open it again.";
  if (!message) return WAITING;
  if (message.dropped) return "The desktop shows a dropped file, which stays on that computer.";
  const { settings, picture } = message;
  const fixed = JSON.stringify({ ...page.settings, strength: settings.strength });
  const follows =
    live || (JSON.stringify(settings) === fixed && page.strengths.includes(settings.strength));
  return follows && pictures[picture] && (live || message.view !== "match")
    ? ""
    : "Without WebGL2, this phone cannot follow these settings.";
}

function handsetText() {
  const { trouble, offline, touched } = handset;
  if (offline) return OFFLINE + (turn.answer ? " Your answer is kept, and will be sent." : "");
  if (trouble) return trouble;
  return touched || state.trial || !document.fullscreenEnabled ? "" : "Touch for full screen.";
}

export function showHandset() {
  byId("stage").hidden = byId("below").hidden = Boolean(handset.trouble);
  say("handset-text", handsetText());
}

/** Link this page, and return the function that sends its observer's answer. */
export function linkPhone(isLive) {
  function receive(news) {
    handset.offline = !news;
    if (!news) return impose({});
    byId("take-over").hidden = news.seated || news.testing;
    handset.trouble = troubleWith(news, isLive());
    if (handset.trouble) return impose({ playing: false });
    if (news.message.playing && state.playing) keepUpWith(news.message.time);
    return impose(news.message);
  }

  const line = new Line("phone", () => ({ live: isLive(), answer: turn.answer }), receive);
  document.body.classList.add("phone");
  document.onvisibilitychange = () => line.setAway(document.hidden);
  byId("handset").hidden = false;
  byId("take-over").onclick = () => line.insist();
  byId("stage").onclick = () => {
    document.documentElement.requestFullscreen?.().catch(() => null);
    handset.touched = true;
    impose({});
  };
  return () => {
    line.send();
    impose({});
  };
}
