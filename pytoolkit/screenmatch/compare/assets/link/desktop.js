// The desktop's end of `--serve`: it sends its state, and takes the phone's answers.

import { byId, page, say } from "../dom.js";
import { currentPicture } from "../pictures/pictures.js";
import { impose, isTick, state, watch } from "../state.js";
import { takeAnswer } from "../trials/sitting.js";
import { Line, OFFLINE } from "./line.js";

const PLAYING_PULSE = 500; // milliseconds between the times that a playing desktop sends

const isShared = () => currentPicture().file === undefined;

/** Return what has gone wrong with the link, if anything. */
function faultIn(news) {
  if (!news) return OFFLINE;
  if (!news.seated) return `Another tab has the phone${news.testing ? ", for a test" : ""}.`;
  return news.other === "gone" ? "The phone has gone. Unlock it, or open its page again." : "";
}

export function linkDesktop() {
  const invitation = page.link.reachable
    ? "Scan this with a phone on the same network."
    : "Only this computer can open this. For a phone, run the command again with --host.";
  byId("sharing").hidden = false;
  byId("qr").src = page.link.qr;
  say("link-status", invitation);

  let [sentAt, phone] = [0, null]; // `phone` is its latest message, while it is there

  // A test stays on the screen that it began on.
  function placeCopy() {
    const phoneAdjusts = Boolean(phone?.live) && isShared();
    if (!state.trial && phoneAdjusts !== state.phoneAdjusts) impose({ phoneAdjusts });
  }

  function compose() {
    sentAt = performance.now();
    return isShared() ? state : { dropped: true };
  }

  function receive(news) {
    const [fault, before] = [faultIn(news), phone];
    phone = !fault && news.other === "here" ? news.message : null;
    say("link-status", fault || (phone ? "A phone has joined." : invitation));
    // During a test the panel is hidden. A phone that had gone before it began is no news.
    if (!fault || (state.trial && before)) say("test-notice", fault);
    byId("take-phone").hidden = !news || news.seated || news.testing;
    if (Boolean(phone) !== Boolean(before)) byId("sharing").open = !phone;
    if (phone?.answer) takeAnswer(phone.answer, "phone");
    placeCopy();
  }

  const line = new Line("desk", compose, receive);
  byId("take-phone").onclick = () => line.insist();
  watch((changes) => {
    if (!state.trial) say("test-notice", "");
    placeCopy();
    const changed = Object.keys(changes).length > 0;
    if (isTick(changes) ? performance.now() - sentAt > PLAYING_PULSE : changed) line.send();
  });
}
