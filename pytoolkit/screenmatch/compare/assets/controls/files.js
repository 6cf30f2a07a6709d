// Takes the files that are dropped on the page, or chosen with Open.

import { byId, complain } from "../dom.js";
import { droppedPicture } from "../pictures/dropped.js";
import { choosePicture, offer } from "../pictures/pictures.js";
import { state } from "../state.js";

async function takeFiles(files) {
  if (state.trial) return;
  if (byId("open").disabled) {
    complain("Only a live page can correct another file. Give it to `screenmatch compare`.");
    return;
  }
  byId("stage").focus({ preventScroll: true }); // Space is then for playing, not for Open
  const failures = [];
  for (const file of files) {
    await droppedPicture(file).then(
      (picture) => choosePicture(offer(picture)),
      (error) => failures.push(error.message),
    );
  }
  complain(failures.join(" "));
}

export function connectFiles() {
  const dropping = (on) => document.body.classList.toggle("dropping", on && !state.trial);
  byId("open").onclick = () => byId("file").click();
  byId("file").onchange = ({ target }) => {
    takeFiles([...target.files]);
    target.value = "";
  };
  addEventListener("dragover", (event) => {
    event.preventDefault();
    dropping(event.dataTransfer.types.includes("Files"));
  });
  addEventListener("dragleave", () => dropping(false));
  addEventListener("drop", (event) => {
    event.preventDefault(); // or the browser would leave the page for the file
    dropping(false);
    if (event.dataTransfer.files.length) takeFiles([...event.dataTransfer.files]);
  });
}
