// Ties the page's controls to the editor and the two workers.

import { Transaction } from "@codemirror/state";
import { byId, element } from "./dom.js";
import { createEditor, setLanguage, underline } from "./editor.js";
import { Service } from "./service.js";

const FIRST = {
  language: "ml",
  text: `(* Hover to see a type. A mistake comes with a repair. *)
let area r = 3.14 * r * r

let () = Printf.printf "%.2f\\n" (area 2.0)
`,
};
const PAUSE_MS = 120;

const [language, example, run, output] = ["language", "example", "run", "output"].map(byId);
const checker = new Service();
const runner = new Service(text => output.append(text));
const program = () => ({ language: language.value, text: editor.state.doc.toString() });
const ask = (question, ...rest) => checker.ask(question, language.value, program().text, ...rest);
/** Counts the changes, so that an answer about an older program is dropped. */
let version = 0;
let repairFirst = () => {};

function afterPause(action) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, PAUSE_MS);
  };
}

const checkSoon = afterPause(check);

function changed() {
  version += 1;
  example.value = "";
  byId("notice").textContent = "";
  checkSoon();
}

const editor = createEditor(byId("editor"), {
  ask: (...question) => ask(...question).catch(() => undefined),
  onEdit: changed,
  onMove: afterPause(showTypeAtCursor),
  keys: [
    { key: "Mod-Enter", run: () => (runOrStop(), true) },
    { key: "Mod-.", run: () => (repairFirst(), true) },
  ],
});

const link = () => `#${new URLSearchParams(program())}`;

async function check() {
  const asked = version;
  history.replaceState(null, "", link());
  try {
    const problems = await ask("diagnose");
    if (asked !== version || !problems) return;
    showProblems(problems, asked);
    const page = await ask("explain");
    if (asked === version && page !== undefined) showProof(page, "There is a proof to show once the program parses.");
  } catch (error) {
    if (asked !== version) return;
    underline(editor, []);
    byId("problems").replaceChildren(element("li", { className: "error" }, `This program could not be checked: ${error.message}`));
    showProof(null, "");
  }
}

function showProblems(problems, asked) {
  const repair = ({ edits }) => {
    if (asked === version) editor.dispatch({ changes: edits, userEvent: "input.repair" });
    editor.focus();
  };
  const lineOf = ({ from }) => editor.state.doc.lineAt(from).number;
  const item = problem =>
    element(
      "li",
      { className: problem.severity },
      element("p", {}, `Line ${lineOf(problem)}, ${problem.severity} ${problem.code}: ${problem.message}`),
      ...problem.evidence.map(own => element("p", {}, `Line ${lineOf(own)}: ${own.message}`)),
      ...problem.notes.map(note => element("p", {}, note)),
      ...problem.fixes.map(fix => element("button", { onclick: () => repair(fix) }, fix.message)),
    );
  byId("problems").replaceChildren(...(problems.length ? problems.map(item) : [element("li", {}, "None.")]));
  underline(editor, problems, repair);
  repairFirst = () => problems.flatMap(problem => problem.fixes).slice(0, 1).forEach(repair);
}

/** The compiler has escaped the page's text, and the frame can reach nothing of ours. */
function showProof(page, otherwise) {
  const frame = document.querySelector("iframe");
  Object.assign(byId("no-proof"), { hidden: Boolean(page), textContent: otherwise });
  // A new frame, since each change of an old one would be a step for the Back button.
  frame.replaceWith(Object.assign(frame.cloneNode(), { hidden: !page, srcdoc: page ?? "" }));
}

async function showTypeAtCursor() {
  const { head } = editor.state.selection.main;
  const isAtEnd = !editor.state.sliceDoc(head, head + 1).trim();
  const found = await ask("hover", isAtEnd ? Math.max(0, head - 1) : head).catch(() => null);
  if (found !== undefined) byId("type").textContent = found?.code ?? "";
}

async function runOrStop() {
  if (run.textContent === "Stop") return runner.stop();
  run.textContent = "Stop";
  output.replaceChildren();
  const { language, text } = program();
  const ending = await runner.ask("run", language, text).catch(error => ({ failure: error.message }));
  const { result, failure } = ending ?? { failure: "Stopped." };
  if (/[^\n]$/.test(output.textContent)) output.append("\n");
  const last = failure || result || (output.textContent ? "" : "It ran, and printed nothing.");
  output.append(element("span", { className: failure ? "failure" : "result" }, last));
  output.scrollTop = output.scrollHeight;
  run.textContent = "Run";
}

function load(chosen) {
  language.value = chosen.language;
  language.value ||= FIRST.language;
  setLanguage(editor, language.value);
  const { length } = editor.state.doc;
  // Undoing the first program would leave nothing.
  editor.dispatch({ changes: { from: 0, to: length, insert: chosen.text }, annotations: Transaction.addToHistory.of(length > 0) });
  output.replaceChildren();
  changed();
}

/** A linked program is shown and checked, but runs only when asked. */
function loadLink() {
  const linked = new URLSearchParams(location.hash.slice(1));
  load(linked.has("text") ? Object.fromEntries(linked) : FIRST);
}

const examples = Object.values(EXAMPLES).flat();
for (const [label, group] of Object.entries(EXAMPLES)) {
  example.append(element("optgroup", { label }, ...group.map(({ name }) => element("option", { value: name }, name))));
}
example.onchange = () => {
  const chosen = examples.find(({ name }) => name === example.value);
  if (!chosen) return;
  load(chosen);
  example.value = chosen.name;
};
language.onchange = () => {
  setLanguage(editor, language.value);
  changed();
};
run.onclick = runOrStop;
byId("share").onclick = async () => {
  history.replaceState(null, "", link());
  const isCopied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
  byId("notice").textContent = isCopied ? "Copied." : "The link is in the address bar.";
};
onhashchange = loadLink;
loadLink();
