// Runs cargo for the browser.

import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const TARGET = "wasm32-unknown-unknown";
export const ROOT = fileURLToPath(new URL(".", import.meta.url));

export function cargo(words, { command = "cargo", environment = {}, folder = "target" } = {}) {
  const env = { ...process.env, ...environment, CARGO_TARGET_DIR: join(ROOT, folder) };
  execFileSync(command, words, { cwd: ROOT, env, stdio: "inherit" });
}

function hasTarget() {
  const library = execFileSync("rustc", ["--print", "target-libdir", "--target", TARGET], { encoding: "utf8" });
  return existsSync(library.trim());
}

/** Debian's Rust has the standard library's source, from which it can build for any target. */
function debianRust() {
  const linker = existsSync("/usr/bin/cargo") && readdirSync("/usr/bin").findLast(name => name.startsWith("wasm-ld"));
  if (!linker) throw new Error(`Rust cannot build for the browser yet. Run: rustup target add ${TARGET}`);
  const environment = {
    RUSTC: "/usr/bin/rustc",
    RUSTC_BOOTSTRAP: "1",
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: linker,
  };
  return { command: "/usr/bin/cargo", environment, folder: "target/debian" };
}

/** Builds what `words` select, and gives the folder that it is in. */
export function buildForBrowser(words) {
  const build = ["build", "--release", "--locked", "--target", TARGET, "--package", "microcaml-playground", ...words];
  const toolchain = hasTarget() ? { folder: "target" } : debianRust();
  cargo(toolchain.command ? [...build, "-Zbuild-std=std,panic_abort"] : build, toolchain);
  return join(ROOT, toolchain.folder, TARGET, "release");
}
