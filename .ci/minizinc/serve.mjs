// Runs MiniZinc 2.10, from the WebAssembly build in the npm package, once for each line of input.
// Compiling that build takes seconds, so one process serves a whole test.
//
//   in:  {"files": {"model.mzn": "..."}, "args": ["--solver", "gecode", "model.mzn"]}
//   out: {"code": 0, "stdout": "...", "stderr": "..."}
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { runInNewContext } from "node:vm";

/** @param {string} name */
const packaged = (name) => readFileSync(new URL(`node_modules/minizinc/dist/${name}`, import.meta.url));

/** @type {(data: object) => Promise<void>} */
let send;
/** @type {{code?: number, stdout?: string, stderr?: string, message?: string}} */
let result;

// The package's worker expects the scope of a browser's worker.
const scope = {
  URL, TextDecoder, TextEncoder, setTimeout, clearTimeout, performance, crypto, WebAssembly, Response,
  console: { ...console, log: console.error },
  WorkerGlobalScope: class {},
  location: new URL("file:///minizinc.js"),
  fetch: async (name) => new Response(packaged(name), { headers: { "content-type": "application/wasm" } }),
  addEventListener: (_, listener) => (send = (data) => listener({ data })),
  postMessage: (message) => {
    if (message.type === "exit") result = message;
  },
};
scope.self = scope;
runInNewContext(packaged("minizinc-worker.js").toString(), scope);
await send({ wasmURL: "minizinc.wasm", dataURL: "minizinc.data" });

for await (const line of createInterface({ input: process.stdin })) {
  result = {};
  await send(JSON.parse(line));
  const { code = -1, stdout = "", stderr = "", message = "" } = result;
  process.stdout.write(`${JSON.stringify({ code, stdout, stderr: stderr + message })}\n`);
}
