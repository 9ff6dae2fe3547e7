// The commands that act on a model.

import * as path from "node:path";
import * as vscode from "vscode";

import { runInTerminal } from "./run.ts";
import { program, type Server } from "./server.ts";

export async function chooseData(server: Server, model: vscode.TextDocument): Promise<void> {
  const files = async (): Promise<vscode.Uri[] | undefined> =>
    vscode.window.showOpenDialog({ canSelectMany: true, filters: { Data: ["dzn", "json"] } });
  const nearby = (await dataNear(model)).map((uri) => ({
    label: path.relative(path.dirname(model.fileName), uri.fsPath),
    files: () => [uri],
  }));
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

async function dataNear(model: vscode.TextDocument): Promise<vscode.Uri[]> {
  if (model.isUntitled) {
    return [];
  }
  const pattern = new vscode.RelativePattern(vscode.Uri.joinPath(model.uri, ".."), "{*,*/*}.dzn");
  const files = await vscode.workspace.findFiles(pattern, undefined, 1000);
  return files.sort((a, b) => a.path.localeCompare(b.path, undefined, { numeric: true }));
}

/** The paths of the model and its data, once the model is on disk. */
async function savedFiles(model: vscode.TextDocument, data: vscode.Uri[]): Promise<string[] | undefined> {
  if (model.isUntitled || (model.isDirty && !(await model.save()))) {
    void vscode.window.showInformationMessage("Save the model first: this command reads it from disk.");
    return undefined;
  }
  return [model.fileName, ...data.map((uri) => uri.fsPath)];
}

export async function openBrowser(model: vscode.TextDocument, data: vscode.Uri[]): Promise<void> {
  const shellArgs = await savedFiles(model, data);
  const shellPath = shellArgs && program();
  if (shellArgs && shellPath !== undefined) {
    // No shell comes between, so a file's name is never read as a command.
    const location = vscode.TerminalLocation.Editor;
    vscode.window.createTerminal({ name: "symtui", shellPath, shellArgs, location, isTransient: true }).show();
  }
}

/** Runs a command of the program, such as `solve`, on the model and its data. */
export async function runOn(command: string[], model: vscode.TextDocument, data: vscode.Uri[]): Promise<void> {
  const files = await savedFiles(model, data);
  const binary = files && program();
  if (files && binary !== undefined) {
    runInTerminal(`symtui ${command.join(" ")}`, binary, [...command, ...files]);
  }
}
