// Shows a run of the program in a terminal that stays open once it has ended.

import { type ChildProcess, spawn } from "node:child_process";
import * as vscode from "vscode";

const CONTROL_C = "\x03";

/** A task would do too, but it reads `${...}` in a file's name as a variable. */
export function runInTerminal(name: string, program: string, args: string[]): void {
  const output = new vscode.EventEmitter<string>();
  const write = (text: string): void => {
    output.fire(text.replace(/\r?\n/g, "\r\n"));
  };
  let child: ChildProcess | undefined;
  const interrupt = (): void => {
    child?.kill("SIGINT");
  };
  const open = (): void => {
    child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"] });
    child.stdout?.setEncoding("utf8").on("data", write);
    child.stderr?.setEncoding("utf8").on("data", write);
    child.on("error", (error) => {
      write(`${error.message}\n`);
    });
    child.on("close", (status, signal) => {
      write(`\n[ended with ${signal ?? `status ${String(status)}`}]\n`);
    });
  };
  const handleInput = (typed: string): void => {
    if (typed.includes(CONTROL_C)) {
      interrupt();
    }
  };
  const pty = { onDidWrite: output.event, open, close: interrupt, handleInput };
  vscode.window.createTerminal({ name, pty, isTransient: true }).show();
}
