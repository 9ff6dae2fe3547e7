import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, before, test } from "node:test";

import { Editor } from "./editor.ts";

const DESIGN = `% Seven lines of three points, any two of which meet once.
int: n = 7;
array[1..n, 1..n] of var bool: holds;

constraint forall(l in 1..n)(sum(holds[l, ..]) = 3);
constraint forall(p in 1..n)(sum(holds[.., p]) = 3);
constraint forall(k, l in 1..n where k < l)(
  sum(p in 1..n)(holds[k, p] /\\ holds[l, p]) = 1
);
solve satisfy;
`;

const SUM = `int: n;
array[1..n] of var 0..5: x;
constraint sum(x) = 9;
solve satisfy;
`;

const STATUS = ".statusbar-item";
const editor = new Editor();

before(() => editor.start({ "design.csp": DESIGN, "sum.mzn": SUM, "../data/five.dzn": "n = 5;\n" }));
after(() => editor.stop());

test("a symmetry is shown, broken, and flagged once an edit removes it", async () => {
  await editor.open("design.csp");
  await editor.press("Control+b");
  await editor.sees(/: holds;.*rows and columns interchangeable.*7! × 7!$/m);
  await editor.sees(/25,401,600 symmetries/, STATUS);
  await editor.sees(/Break/, ".codelens-decoration");
  await editor.photograph("hint");

  await editor.press("Control+Home", "ArrowDown", "ArrowDown", "End", "ArrowLeft", "ArrowLeft");
  await editor.pressUntil(["Control+k", "Control+i"], /25,401,600/, ".monaco-hover");
  await editor.photograph("hover");
  await editor.pressUntil(["Control+."], /Break/, ".action-widget");
  await editor.photograph("actions");
  await editor.press("Enter");
  await editor.sees(/symmetry_breaking_constraint/);
  await editor.sees(/: holds;.*· broken$/m);
  await editor.photograph("broken");

  await editor.press("Control+End");
  await editor.page.keyboard.type("constraint holds[1, 1];");
  await editor.page.locator(".squiggly-warning").first().waitFor({ state: "attached" });
  await editor.press("Control+Shift+m");
  await editor.sees(/(stale|unsound)-breaking/, ".markers-panel .monaco-list-row");
  await editor.photograph("warning");
});

test("a .mzn model gets its data from a command, and follows the file on disk", async () => {
  await editor.press("Control+j", "Control+Shift+e");
  await editor.open("sum.mzn");
  await editor.sees(/MiniZinc \(symtui\)/, STATUS);
  await editor.run("symtui: Choose Data File");
  await editor.pick("../data/five.dzn");
  await editor.sees(/: x;.*5!$/m);
  fs.writeFileSync(path.join(editor.workspace, "..", "data", "five.dzn"), "n = 6;\n");
  await editor.sees(/: x;.*6!$/m);
});

test("after a restart the data is remembered, and one undo takes Break All back", async () => {
  await editor.run("symtui: Restart Server");
  await editor.sees(/720 symmetries/, STATUS);
  await editor.run("symtui: Break All Symmetries");
  await editor.sees(/: x;.*· broken$/m);
  await editor.press("Control+z");
  await editor.sees(/: x;.*6!$/m);
  assert.doesNotMatch(await editor.textOf(".view-line"), /include|symmetry_breaking/);
});

test("Solve and Compare run on the model with its data, and their output stays", async () => {
  await editor.run("symtui: Solve with Symmetries Broken");
  await editor.sees(/x\s=\s\[(\d,\s){5}\d\];[^]*ended\swith\sstatus\s0/, ".xterm-rows");
  await editor.run("symtui: Compare Plans");
  await editor.sees(/Winner[^]*ended\swith\sstatus\s0/, ".xterm-rows");
  await editor.run("Terminal: Kill All Terminals");
});

test("the log can be shown", async () => {
  await editor.run("symtui: Show Log");
  await editor.sees(/analysed/, ".part.panel .view-line");
  await editor.press("Control+j");
  await editor.open("sum.mzn");
});

test("the terminal browser opens on the model with its data", async () => {
  await editor.run("symtui: Open Terminal Browser");
  await editor.sees(/720/, ".xterm-rows");
  await editor.photograph("browser");
});
