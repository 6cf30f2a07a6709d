// The page shows one step at a time, and waits for it to end.

export const byId = (id) => document.getElementById(id);

export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

const DOUBLE_PRESS = 500; // ms

/** Drop an Enter that is held down or bounces, which would answer the next step unseen. */
export function ignoreDoubleEnter() {
  let last = -Infinity;
  const onKey = (event) => {
    const enter = event.key === "Enter";
    if (enter && (event.repeat || performance.now() - last < DOUBLE_PRESS)) {
      event.preventDefault();
      event.stopImmediatePropagation();
    } else {
      last = enter ? performance.now() : -Infinity;
    }
  };
  // A click that Enter itself causes is trusted, and has no count.
  const onClick = (event) => (event.isTrusted && !event.detail) || (last = -Infinity);
  window.addEventListener("keydown", onKey, { capture: true });
  window.addEventListener("click", onClick, { capture: true });
  window.addEventListener("input", () => (last = -Infinity), { capture: true });
}

export function show(id) {
  for (const step of document.querySelectorAll(".step")) step.hidden = step.id !== id;
  byId(id).querySelector("[tabindex], input, button")?.focus();
}

/** Run `listen(finish, on)` until it calls `finish`, then remove what it added with `on`. */
export function until(listen) {
  const listeners = new AbortController();
  const on = (target, type, handler) =>
    target.addEventListener(type, handler, { signal: listeners.signal });
  return new Promise((resolve) => {
    const finish = (result) => {
      listeners.abort();
      resolve(result);
    };
    listen(finish, on, listeners.signal);
  });
}

/** Show a form. Return the value of the button that ends it, or what `listen` finishes with. */
export function ask(id, listen) {
  show(id);
  return until((finish, on, ended) => {
    on(byId(id), "submit", (event) => {
      event.preventDefault();
      finish(event.submitter?.value ?? "");
    });
    listen?.(finish, on, ended);
  });
}
