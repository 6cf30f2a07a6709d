// Keeps a phone in step with the desktop, through the server of `--serve`.

import { answerTrial } from "../trials/blind_test.js";
import { byId, coalesced, page, say, sleep } from "../dom.js";
import { currentPicture, pictures } from "../pictures/pictures.js";
import { isTick, state, update, watch } from "../state.js";
import { keepUpWith } from "../pictures/transport.js";

const RETRY = 1000; // milliseconds
const PLAYING_PULSE = 500; // milliseconds between the times that a playing desktop sends
const GONE = "The server has stopped.";

// What only the phone knows: the copy on show, and why it cannot follow, if it cannot.
export const handset = { letter: "A", trouble: "Waiting for the desktop’s page.", touched: false };

async function call(name, request) {
  const response = await fetch(name, { method: "POST", body: JSON.stringify(request) });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** Hand each new message of one side to `receive`, for as long as the page is open. */
async function listen(side, receive, lose) {
  for (let seen = 0; ;) {
    const news = await call("listen", { side, seen }).catch(() => null);
    if (!news) {
      lose();
      seen = -1;
      await sleep(RETRY);
    } else if (news.count !== seen) {
      seen = news.count;
      receive(news.message);
    }
  }
}

export function linkDesktop() {
  const invitation = page.link.reachable
    ? "Scan this with a phone on the same network."
    : "Only this computer can open this. For a phone, run the command again with --host.";
  byId("sharing").hidden = false;
  byId("qr").src = page.link.qr;
  say("link-status", invitation);

  let sentAt = 0;
  const send = coalesced(async () => {
    sentAt = performance.now();
    const message = currentPicture().file === undefined ? state : { dropped: true };
    while (!(await call("tell", { side: "desk", message }).catch(() => null))) await sleep(RETRY);
  });
  watch((changes) => {
    if (!isTick(changes) || performance.now() - sentAt > PLAYING_PULSE) send();
  });
  listen(
    "phone",
    (message) => {
      say("link-status", message ? "A phone has joined." : invitation);
      if (message) byId("sharing").open = false;
      if (message?.choice) answerTrial(message.choice, "phone", message.trial);
    },
    () => say("link-status", GONE),
  );
}

/** Return why this phone cannot show what the desktop does, if it cannot. */
function troubleWith(message, live) {
  if (!message) return "Waiting for the desktop’s page.";
  if (message.dropped) return "The desktop shows a dropped file, which stays on that computer.";
  const { settings, picture } = message;
  const fixed = JSON.stringify({ ...page.settings, strength: settings.strength });
  const follows =
    live || (JSON.stringify(settings) === fixed && page.strengths.includes(settings.strength));
  return follows && pictures[picture]
    ? ""
    : "Without WebGL2, this phone cannot follow these settings.";
}

export function showHandset() {
  const { trouble, letter, touched } = handset;
  const testing = !trouble && Boolean(state.trial);
  byId("stage").hidden = Boolean(trouble);
  byId("handset-test").hidden = !testing;
  const hint = touched || testing || !document.fullscreenEnabled ? "" : "Touch for full screen.";
  say("handset-text", trouble || hint);
  say("choose", `${letter} matches better`);
  byId("choose").disabled = !state.trial?.shown;
  for (const each of "AB") byId(`show-${each.toLowerCase()}`).ariaPressed = `${each === letter}`;
}

export function linkPhone(isLive) {
  const tell = (message) => call("tell", { side: "phone", message }).catch(() => null);
  const change = (changes) => {
    Object.assign(handset, changes);
    update();
  };
  document.body.classList.add("phone");
  byId("handset").hidden = false;
  byId("show-a").onclick = () => change({ letter: "A" });
  byId("show-b").onclick = () => change({ letter: "B" });
  byId("choose").onclick = () => tell({ trial: state.trial.id, choice: handset.letter });
  byId("stage").onclick = () => {
    document.documentElement.requestFullscreen?.().catch(() => null);
    change({ touched: true });
  };
  tell({});
  listen(
    "desk",
    (message) => {
      handset.trouble = troubleWith(message, isLive());
      if (handset.trouble) return update({ playing: false });
      if (message.trial?.id !== state.trial?.id) handset.letter = "A";
      if (message.playing && state.playing) keepUpWith(message.time);
      return update(message);
    },
    () => change({ trouble: GONE }),
  );
}
