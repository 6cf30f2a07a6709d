// The page's data, and small things that every part of it needs.

export const byId = (id) => document.getElementById(id);

export const page = JSON.parse(byId("data").textContent);

export const IS_PHONE = Boolean(page.link) && location.search === "?phone";

const randomWord = () => crypto.getRandomValues(new Uint32Array(1))[0];

/** Return a number from 0 up to 1. */
export const randomShare = () => randomWord() / 2 ** 32;

export const randomId = () => `${randomWord()}-${randomWord()}`;

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const span = (text, className = "") => element("span", { className }, text);

/** Set an element's text. A screen reader would read a status out again even if it were the same. */
export function say(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

export function complain(text) {
  byId("problem").hidden = !text;
  say("problem-text", text);
}

/** Offer text to the user as a file. */
export function download(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** Return a function that runs `task`, or, if it is running, runs it once more afterwards. */
export function coalesced(task) {
  let [running, wanted] = [false, false];
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    try {
      while (wanted) {
        wanted = false;
        await task(() => wanted);
      }
    } finally {
      running = false;
    }
  };
}
