// The editor: its colours, and how it shows what the compiler says.

import { autocompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { StreamLanguage, bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { clike } from "@codemirror/legacy-modes/mode/clike";
import { haskell } from "@codemirror/legacy-modes/mode/haskell";
import { oCaml } from "@codemirror/legacy-modes/mode/mllike";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { Compartment } from "@codemirror/state";
import { Decoration, EditorView, hoverTooltip, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { element } from "./dom.js";

const words = text => Object.fromEntries(text.split(" ").map(word => [word, true]));
const mypl = clike({
  keywords: words("and array bool char double else elseif for if int new not or return string struct void while"),
  atoms: words("true false null"),
  hooks: { "#": stream => (stream.skipToEnd(), "comment") },
});
const colours = new Compartment();
const evidence = new Compartment();

function hover(ask) {
  return hoverTooltip(async (view, offset, side) => {
    const { doc: asked } = view.state;
    const found = await ask("hover", side < 0 ? Math.max(0, offset - 1) : offset);
    if (!found || asked !== view.state.doc) return null;
    const dom = element(
      "div",
      { className: "hover" },
      element("pre", {}, found.code),
      found.doc && element("p", {}, found.doc),
      found.instance && element("pre", {}, `here: ${found.instance}`),
    );
    return { pos: found.from, end: found.to, above: true, create: () => ({ dom }) };
  });
}

function completion(ask) {
  const source = async context => {
    if (!context.explicit && !context.matchBefore(/[\p{L}_][\p{L}\d_']*\.[\p{L}\d_']*$/u)) return null;
    const found = await ask("complete", context.pos);
    return found && { from: found.from, options: found.options, validFor: /^[\p{L}\d_']*$/u };
  };
  return autocompletion({ override: [source], icons: false });
}

/** Tab is left alone, so that it moves on to the next control. */
export function createEditor(parent, { ask, onEdit, onMove, keys }) {
  const listener = EditorView.updateListener.of(update => {
    if (update.docChanged) onEdit();
    if (update.docChanged || update.selectionSet) onMove();
  });
  const extensions = [
    lineNumbers(),
    history(),
    bracketMatching(),
    syntaxHighlighting(classHighlighter),
    colours.of([]),
    evidence.of([]),
    hover(ask),
    completion(ask),
    keymap.of([...keys, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
    EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": "Program" }),
    listener,
  ];
  return new EditorView({ parent, extensions });
}

export function setLanguage(view, language) {
  const mode = { poly: haskell, mypl }[language] ?? oCaml;
  view.dispatch({ effects: colours.reconfigure(StreamLanguage.define(mode)) });
}

/** `repair` is called with the fix that is clicked. */
export function underline(view, problems, repair) {
  const diagnostics = problems.map(({ from, to, severity, message, fixes }) => {
    const actions = fixes.map(fix => ({ name: fix.message, apply: () => repair(fix) }));
    return { from, to, severity, message, actions };
  });
  const { doc } = view.state;
  const mark = ({ from, to, message }) => Decoration.mark({ class: "evidence", attributes: { title: message } }).range(from, to);
  const marks = Decoration.set(problems.flatMap(own => own.evidence).filter(own => own.from < own.to).map(mark), true);
  const whileUnchanged = EditorView.decorations.compute(["doc"], state => (state.doc === doc ? marks : Decoration.none));
  view.dispatch(setDiagnostics(view.state, diagnostics), { effects: evidence.reconfigure(whileUnchanged) });
}
