// The life of the language server.

import * as path from "node:path";
import * as vscode from "vscode";
import { DidChangeConfigurationNotification, ExecuteCommandRequest, LanguageClient } from "vscode-languageclient/node";

import { SELECTOR } from "./documents.ts";
import { findProgram } from "./program.ts";
import type { Status, StatusBar } from "./status.ts";

/** The workspace state that maps a model's URI to those of the data files chosen for it. */
const CHOSEN_DATA = "data";

export class Server {
  private client: Promise<LanguageClient | undefined> | undefined;
  private readonly state: vscode.Memento;
  private readonly statusBar: StatusBar;
  private readonly log: vscode.LogOutputChannel;

  constructor(state: vscode.Memento, statusBar: StatusBar, log: vscode.LogOutputChannel) {
    this.state = state;
    this.statusBar = statusBar;
    this.log = log;
  }

  async start(): Promise<LanguageClient | undefined> {
    return (this.client ??= this.launch());
  }

  async stop(): Promise<void> {
    const stopping = this.client;
    this.client = undefined;
    const client = await stopping;
    if (client?.isRunning()) {
      await client.dispose();
    }
    this.statusBar.clear();
  }

  async restart(): Promise<void> {
    await this.stop();
    await this.start();
  }

  async execute(command: string, ...args: string[]): Promise<unknown> {
    const client = await this.start();
    return client?.sendRequest(ExecuteCommandRequest.type, { command, arguments: args });
  }

  async sendSettings(): Promise<void> {
    const client = await this.client;
    await client?.sendNotification(DidChangeConfigurationNotification.type, { settings: { symtui: settings() } });
  }

  /** With no files, the server chooses the data again. */
  async useData(model: vscode.Uri, files: vscode.Uri[]): Promise<void> {
    const uris = files.map((file) => file.toString());
    await this.state.update(CHOSEN_DATA, { ...this.chosenData(), [model.toString()]: uris });
    await this.execute("symtui.useData", model.toString(), ...uris);
  }

  private chosenData(): Record<string, string[]> {
    return this.state.get(CHOSEN_DATA, {});
  }

  private async launch(): Promise<LanguageClient | undefined> {
    const command = program();
    if (command === undefined) {
      return undefined;
    }
    const env = { SYMTUI_LOG: vscode.workspace.getConfiguration("symtui").get("log", "info"), ...process.env };
    const client = new LanguageClient(
      "symtui",
      { command, args: ["lsp"], options: { env } },
      {
        documentSelector: SELECTOR,
        outputChannel: this.log,
        initializationOptions: () => ({ ...settings(), status: true, chosenData: this.chosenData() }),
      },
    );
    client.onNotification("symtui/status", (status: Status) => {
      this.statusBar.update(status);
    });
    await client.start();
    return client;
  }
}

function settings(): object {
  return vscode.workspace.getConfiguration().get("symtui", {});
}

/** The program to run. When there is none, the user is told how to get it. */
export function program(): string | undefined {
  // VS Code leaves an untrusted workspace's value out: see `restrictedConfigurations`.
  const setting = vscode.workspace.getConfiguration("symtui").get("path", "");
  const found = findProgram(setting, process.env, path.join(__dirname, "..", "bin"));
  if (found === undefined) {
    void explainMissing(setting);
  }
  return found;
}

async function explainMissing(setting: string): Promise<void> {
  const problem = setting
    ? "The setting symtui.path is not the absolute path of a program."
    : "This build of the extension holds no symtui program, and none is on PATH.";
  const advice = "Install the .vsix or the wheel for your platform; the README says how.";
  const choice = await vscode.window.showErrorMessage(`${problem} ${advice}`, "Set Path", "Try Again");
  if (choice === "Set Path") {
    await vscode.commands.executeCommand("workbench.action.openSettings", "symtui.path");
  } else if (choice === "Try Again") {
    await vscode.commands.executeCommand("symtui.restart");
  }
}
