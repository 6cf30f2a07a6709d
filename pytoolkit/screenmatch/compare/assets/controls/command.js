// The `apply` command and the preset that give the picture on show.

import { byId, download, page, say, span } from "../dom.js";
import { currentPicture } from "../pictures/pictures.js";
import { state } from "../state.js";

/** Return [key, value] for each option that holds for any picture. */
function optionsFor(settings) {
  return page.options
    .filter(({ ofInput, setting, usual }) => (setting ? settings[setting] !== usual : !ofInput))
    .map(({ key, value, setting }) => [key, setting ? settings[setting] : value]);
}

/** Return [key, value] for each option that is about the picture on show. */
function optionsOfPicture() {
  const { file, matte } = currentPicture();
  if (file !== undefined) return matte ? [["matte", Number(matte) || matte]] : [];
  return page.options.filter(({ ofInput }) => ofInput).map(({ key, value }) => [key, value]);
}

/** Return the method's options that no control changes, such as the model, by their keys. */
export function methodOptions() {
  const fixed = page.options.filter(({ ofInput, setting }) => !ofInput && !setting);
  return Object.fromEntries(fixed.map(({ key, value }) => [key, value]));
}

/** Quote a word for a POSIX shell. */
function quoted(word) {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`;
}

const targetWord = ({ target }) => target.replace(/[^\w-]/g, "_");

export function showCommand() {
  const name = currentPicture().file ?? page.name;
  // In a folder, `apply` chooses a format that it can write.
  const names = [name.startsWith("-") ? `./${name}` : name, `${targetWord(state.settings)}/`];
  const options = [...optionsFor(state.settings), ...optionsOfPicture()].map(([key, value]) =>
    typeof value === "boolean" ? `--${value ? "" : "no-"}${key}` : `--${key} ${quoted(`${value}`)}`,
  );
  // Lines break between options, and not after a hyphen.
  const pieces = ["screenmatch apply", ...names.map(quoted), ...options];
  if (byId("command").textContent === pieces.join(" ")) return;
  byId("command").replaceChildren(
    ...pieces.map((piece, i) => span(i < pieces.length - 1 ? `${piece} ` : piece)),
  );
  say("copied", "");
}

async function copyCommand() {
  try {
    await navigator.clipboard.writeText(byId("command").textContent);
    say("copied", "Copied.");
  } catch {
    getSelection().selectAllChildren(byId("command"));
    say("copied", "The browser would not copy it. It is selected: copy it yourself.");
  }
}

/** Offer settings and `more` options as a preset, under a line of comment if there is one. */
export function savePreset(settings, more, comment) {
  const name = `${targetWord(settings)}.toml`;
  const lines = [
    "# A screenmatch preset. Keep it beside any file that it names.",
    ...(comment ? [`# ${comment}`] : []),
    "format = 1",
    // JSON writes text, numbers and truth as TOML does.
    ...[...optionsFor(settings), ...more].map(
      ([key, value]) => `${key} = ${JSON.stringify(value)}`,
    ),
  ];
  download(name, "application/toml", `${lines.join("\n")}\n`);
  say("copied", `Use it with: screenmatch apply IN OUT --preset ${name}`);
}

export function connectCommand() {
  byId("copy").onclick = copyCommand;
  byId("save-preset").onclick = () => savePreset(state.settings, optionsOfPicture());
}
