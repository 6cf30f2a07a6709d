// A page's line to the other side, through the server of `--serve`. Each side has one seat there.

import { coalesced, randomId, sleep } from "../dom.js";
import { state } from "../state.js";

const RETRY = 1000; // milliseconds
const DEADLINE = 8000; // milliseconds; a network that has gone sends no error

export const OFFLINE = "There is no connection: the network is down, or the server has stopped.";

export class Line {
  #page = randomId();
  #away = false;

  /** `compose` gives this side's message. `receive` is given the server's news, or null for none. */
  constructor(side, compose, receive) {
    this.side = side;
    // Only the latest message counts, and it is sent until it arrives.
    this.send = coalesced(async () => {
      const tell = () => this.#call("tell", { message: compose(), testing: Boolean(state.trial) });
      while (!(await tell())) await sleep(RETRY);
    });
    addEventListener("pagehide", () => this.setAway(true));
    addEventListener("pageshow", () => this.setAway(false));
    this.#listen(receive);
  }

  /** Give up the seat, or ask for it again. */
  setAway(away) {
    this.#away = away;
    if (away) this.#call("leave");
  }

  /** Take the seat from another page. */
  insist() {
    this.#call("insist");
  }

  async #call(name, request = {}) {
    const body = JSON.stringify({ side: this.side, page: this.#page, ...request });
    const options = { method: "POST", body, keepalive: name === "leave" };
    try {
      const response = await fetch(name, { ...options, signal: AbortSignal.timeout(DEADLINE) });
      return response.ok ? await response.json() : null;
    } catch {
      return null;
    }
  }

  async #listen(receive) {
    for (let seen = null; ;) {
      if (this.#away) {
        seen = null;
        await sleep(RETRY);
        continue;
      }
      const { message, ...news } = (await this.#call("listen", { seen })) ?? {};
      if (this.#away) continue;
      if (!news.other) {
        seen = null;
        receive(null);
        await sleep(RETRY);
      } else if (JSON.stringify(news) !== JSON.stringify(seen)) {
        if (news.seated && !seen?.seated) this.send();
        seen = news;
        receive({ ...news, message });
      }
    }
  }
}
