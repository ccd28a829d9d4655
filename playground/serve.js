// Serves dist/ to this machine alone.

import { join } from "node:path";
import * as esbuild from "esbuild";
import { ROOT } from "./cargo.js";

/** Port 0 takes any that is free. */
export async function serve(port) {
  const server = await esbuild.context({});
  const listening = await server.serve({ servedir: join(ROOT, "dist"), host: "127.0.0.1", port });
  return { url: `http://127.0.0.1:${listening.port}/`, stop: () => server.dispose() };
}
