// The query page's editor. Without this script its textarea works as a plain one.

import { Completion } from "./completion.js";
import { draw } from "./highlight.js";

const PAUSE_BEFORE_CHECK = 700; // milliseconds

const editor = document.querySelector(".editor");
const field = editor.querySelector("textarea");
const backdrop = Object.assign(document.createElement("pre"), { ariaHidden: "true" });
const status = Object.assign(document.createElement("p"), { className: "editor-status", role: "status" });
const completion = new Completion(editor, field, backdrop, ask);
let pendingCheck;

// Null if the server is busy or gone. The query can still be written and run.
async function ask(what, text) {
  try {
    const response = await fetch(`${editor.dataset.assist}&${new URLSearchParams({ [what]: text })}`);
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  }
}

// The server counts characters, and JavaScript halves of them.
function offsetOf(text, line, column) {
  const lines = text.split("\n");
  const above = lines.slice(0, line - 1).reduce((length, one) => length + one.length + 1, 0);
  return above + [...(lines[line - 1] ?? "")].slice(0, column - 1).join("").length;
}

async function check() {
  const text = field.value;
  const answer = text.trim() ? await ask("check", text) : null;
  if (!answer || text !== field.value) return;
  status.textContent = answer.problem ?? "";
  field.setAttribute("aria-invalid", Boolean(answer.problem));
  draw(backdrop, text, answer.line ? offsetOf(text, answer.line, answer.column) : null);
}

function onInput(event) {
  draw(backdrop, field.value, null);
  status.textContent = "";
  clearTimeout(pendingCheck);
  if (event.isComposing) return;
  pendingCheck = setTimeout(check, PAUSE_BEFORE_CHECK);
  completion.update();
}

field.addEventListener("input", onInput);
field.addEventListener("compositionend", onInput);
field.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) field.form.requestSubmit();
});
editor.prepend(backdrop);
editor.after(status);
editor.classList.add("coloured");
document.querySelector(".editor-help").hidden = false;
draw(backdrop, field.value, null);
if (document.querySelector(".fault-line")) check();
