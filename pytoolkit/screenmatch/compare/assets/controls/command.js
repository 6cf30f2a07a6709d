// The `apply` command and the preset that give the picture on show.

import { byId, download, page, say, span } from "../dom.js";
import { currentPicture } from "../pictures/pictures.js";
import { state } from "../state.js";

/** Return [key, value] for each option. */
function optionsNow() {
  const dropped = currentPicture().file !== undefined;
  const options = page.options
    .filter(({ ofInput, setting, usual }) =>
      setting ? state.settings[setting] !== usual : !(dropped && ofInput),
    )
    .map(({ key, value, setting }) => [key, setting ? state.settings[setting] : value]);
  return dropped ? [...options, ["matte", Number(state.matte) || state.matte]] : options;
}

/** Quote a word for a POSIX shell. */
function quoted(word) {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`;
}

const targetWord = () => state.settings.target.replace(/[^\w-]/g, "_");

export function showCommand() {
  const { file } = currentPicture();
  const path = file ?? page.path;
  const names = [path.startsWith("-") ? `./${path}` : path, `${targetWord()}_${file ?? page.name}`];
  const options = optionsNow().map(([key, value]) =>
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

function savePreset() {
  const name = `${targetWord()}.toml`;
  // JSON writes text, numbers and truth as TOML does.
  const lines = optionsNow().map(([key, value]) => `${key} = ${JSON.stringify(value)}\n`);
  const heading = "# A screenmatch preset. Any path in it is relative to this file.\nformat = 1\n";
  download(name, "application/toml", heading + lines.join(""));
  say("copied", `Use it with: screenmatch apply IN OUT --preset ${name}`);
}

export function connectCommand() {
  byId("copy").onclick = copyCommand;
  byId("save-preset").onclick = savePreset;
}
