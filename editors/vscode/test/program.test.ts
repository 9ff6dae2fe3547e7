import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";

import { findProgram } from "../src/program.ts";

const root = fs.mkdtempSync(path.join(os.tmpdir(), "symtui-program-"));

after(() => {
  fs.rmSync(root, { recursive: true });
});

function install(folder: string, mode = 0o755): string {
  const file = path.join(root, folder, "symtui");
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, "", { mode });
  return file;
}

const [chosen, onPath, inCargo] = [install("chosen"), install("path"), install("cargo/bin")];
const CARGO_HOME = path.join(root, "cargo");

test("the setting comes first, then the extension's own, then PATH, then cargo's folder", () => {
  const PATH = [install("plain", 0o644), onPath].map((file) => path.dirname(file)).join(path.delimiter);
  assert.equal(findProgram(chosen, { PATH, CARGO_HOME }), chosen);
  assert.equal(findProgram("", { PATH, CARGO_HOME }, path.dirname(chosen)), chosen);
  assert.equal(findProgram("", { PATH, CARGO_HOME }, root), onPath);
  assert.equal(findProgram("", { CARGO_HOME }), inCargo);
  assert.equal(findProgram(path.join(root, "absent"), { PATH, CARGO_HOME }), undefined);
});

test("nothing is taken from the current folder", () => {
  process.chdir(path.dirname(onPath));
  assert.equal(findProgram("", { PATH: `.${path.delimiter}`, CARGO_HOME: root }), undefined);
  assert.equal(findProgram("./symtui", { CARGO_HOME }), undefined);
});
