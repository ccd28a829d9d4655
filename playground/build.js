// Builds the site into dist/, and with --serve then serves it on localhost.

import { createHash } from "node:crypto";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as esbuild from "esbuild";
import { ROOT, buildForBrowser, cargo } from "./cargo.js";
import { examples } from "./examples.js";
import { serve } from "./serve.js";

const [dist, bindings] = ["dist", "target/bindings"].map(folder => join(ROOT, folder));

const module = join(buildForBrowser([]), "microcaml_playground.wasm");
cargo(["run", "--locked", "--package", "microcaml-playground-bindgen", module, bindings]);

rmSync(dist, { recursive: true, force: true });
await esbuild.build({
  entryPoints: ["main.js", "worker.js", "style.css"].map(name => join(ROOT, "site", name)),
  alias: { microcaml: join(bindings, "microcaml_playground.js") },
  define: { EXAMPLES: JSON.stringify(examples()) },
  bundle: true,
  minify: true,
  format: "esm",
  outdir: dist,
});
cpSync(join(bindings, "microcaml_playground_bg.wasm"), join(dist, "microcaml_playground_bg.wasm"));

// The proof's frame inherits the page's policy, which allows its one script by its hash.
const proof = readFileSync(join(ROOT, "../compiler/src/explain/page.html"), "utf8");
const script = proof.match(/<script>(.*)<\/script>/s)[1].replaceAll("\r\n", "\n");
const hash = createHash("sha256").update(script).digest("base64");
const page = readFileSync(join(ROOT, "site/index.html"), "utf8");
writeFileSync(join(dist, "index.html"), page.replace("HASH_OF_STEPPER", hash));

if (process.argv.includes("--serve")) {
  const { url } = await serve(Number(process.env.PORT ?? 8000));
  console.log(`The playground is at ${url}`);
}
