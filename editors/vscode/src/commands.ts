// The commands that act on a model.

import * as path from "node:path";
import * as vscode from "vscode";

import { runInTerminal } from "./run.ts";
import { program, type Server } from "./server.ts";
import type { Status } from "./status.ts";

export async function chooseData(server: Server, model: vscode.TextDocument): Promise<void> {
  const files = async (): Promise<vscode.Uri[] | undefined> =>
    vscode.window.showOpenDialog({ canSelectMany: true, filters: { Data: ["dzn", "json"] } });
  const names = (await server.execute("symtui.listData", model.uri.toString())) as string[] | undefined;
  const nearby = (names ?? [])
    .sort((a, b) => a.localeCompare(b, undefined, { numeric: true }))
    .map((label) => ({ label, files: () => [vscode.Uri.joinPath(model.uri, "..", label)] }));
  const choice = await vscode.window.showQuickPick(
    [
      ...nearby,
      { label: "Automatic", description: "named in a comment, or with the model's name", files: () => [] },
      { label: "Browse…", files },
    ],
    { placeHolder: `Data for ${path.basename(model.fileName)}` },
  );
  const chosen = await choice?.files();
  if (chosen) {
    await server.useData(model.uri, chosen);
  }
}

/** The arguments that name the model and its data, once the model is on disk. */
async function savedFiles(model: vscode.TextDocument, status: Status | undefined): Promise<string[] | undefined> {
  if (model.isUntitled || (model.isDirty && !(await model.save()))) {
    void vscode.window.showInformationMessage("Save the model first: this command reads it from disk.");
    return undefined;
  }
  const onDisk = (uri: string): string => vscode.Uri.parse(uri).fsPath;
  const folders = status?.includeDirs.flatMap((uri) => ["-I", onDisk(uri)]) ?? [];
  return [status ? onDisk(status.model) : model.fileName, ...(status?.data.map(onDisk) ?? []), ...folders];
}

export async function openBrowser(model: vscode.TextDocument, status: Status | undefined): Promise<void> {
  const shellArgs = await savedFiles(model, status);
  const shellPath = shellArgs && program();
  if (shellArgs && shellPath !== undefined) {
    // No shell comes between, so a file's name is never read as a command.
    const location = vscode.TerminalLocation.Editor;
    vscode.window.createTerminal({ name: "symtui", shellPath, shellArgs, location, isTransient: true }).show();
  }
}

/** Runs a command of the program, such as `solve`, on the model and its data. */
export async function runOn(command: string[], model: vscode.TextDocument, status: Status | undefined): Promise<void> {
  const files = await savedFiles(model, status);
  const binary = files && program();
  if (files && binary !== undefined) {
    runInTerminal(`symtui ${command.join(" ")}`, binary, [...command, ...files]);
  }
}
