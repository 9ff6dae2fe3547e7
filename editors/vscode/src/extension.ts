// Connects VS Code's events and commands to the server.

import * as vscode from "vscode";

import { chooseData, openBrowser, runOn } from "./commands.ts";
import { activeModel, adopt, isServed } from "./documents.ts";
import { Server } from "./server.ts";
import { StatusBar } from "./status.ts";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const statusBar = new StatusBar();
  const log = vscode.window.createOutputChannel("symtui", { log: true });
  const server = (running = new Server(context.workspaceState, statusBar, log));
  const opened = async (document: vscode.TextDocument): Promise<void> => {
    if (isServed(document)) {
      await adopt(document);
      await server.start();
    }
  };
  context.subscriptions.push(
    statusBar,
    log,
    modelCommand("symtui.breakAll", (model) => server.execute("symtui.insertRecommended", model.uri.toString())),
    modelCommand("symtui.chooseData", (model) => chooseData(server, model)),
    modelCommand("symtui.openBrowser", (model) => openBrowser(model, statusBar.of(model))),
    modelCommand("symtui.solve", (model) => runOn(["solve"], model, statusBar.of(model))),
    modelCommand("symtui.compare", (model) => runOn(["compare", "--plan", "all"], model, statusBar.of(model))),
    vscode.commands.registerCommand("symtui.restart", () => server.restart()),
    vscode.commands.registerCommand("symtui.showLog", () => {
      log.show();
    }),
    vscode.workspace.onDidOpenTextDocument(opened),
    vscode.workspace.onDidCloseTextDocument((document) => {
      statusBar.forget(document);
    }),
    vscode.window.onDidChangeActiveTextEditor(() => {
      statusBar.show();
    }),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("symtui.path") || change.affectsConfiguration("symtui.log")) {
        await server.restart();
      } else if (change.affectsConfiguration("symtui")) {
        await server.sendSettings();
      }
    }),
  );
  await Promise.all(vscode.workspace.textDocuments.map(opened));
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

function modelCommand(name: string, run: (model: vscode.TextDocument) => Promise<unknown>): vscode.Disposable {
  return vscode.commands.registerCommand(name, async () => {
    const model = activeModel();
    await (model ? run(model) : vscode.window.showInformationMessage("Open a .csp or .mzn model first."));
  });
}
