// Holds the compiler and the evaluator, away from the page's thread.

import start, * as microcaml from "microcaml";

/** A program that prints for ever must not flood the page. */
const MOST_PRINTED = 50_000;
const started = start({ module_or_path: new URL("microcaml_playground_bg.wasm", import.meta.url) });
const decoder = new TextDecoder();
let printed = 0;

globalThis.playground = {
  print(bytes) {
    if (printed > MOST_PRINTED) return;
    const text = decoder.decode(bytes.subarray(0, MOST_PRINTED + 1 - printed), { stream: true });
    printed += bytes.length;
    postMessage({ printed: printed > MOST_PRINTED ? `${text}\n[the rest is not shown]\n` : text });
  },
};

onmessage = async ({ data: [question, ...parameters] }) => {
  try {
    await started;
    printed = 0;
    postMessage({ answer: JSON.parse(microcaml[question](...parameters)) });
  } catch (error) {
    postMessage({ crash: String(error) });
  }
};
