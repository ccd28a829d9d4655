// The macros and the engine run on wasm32-unknown-unknown, with nothing from outside.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { buildForBrowser } from "../cargo.js";

test("the macros and the engine run as WebAssembly", async () => {
  const file = join(buildForBrowser(["--example", "macros"]), "examples/macros.wasm");
  const { instance } = await WebAssembly.instantiate(readFileSync(file), {});
  assert.equal(instance.exports.main(0, 0), 0);
});
