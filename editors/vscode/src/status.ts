// The status bar item, which shows the order of the active model's group.

import * as vscode from "vscode";

import { activeModel } from "./documents.ts";

/** The parameters of the `symtui/status` notification. */
export interface Status {
  uri: string;
  model: string;
  state: "analysing" | "ready" | "stale" | "failed";
  summary: string;
  data: string[];
  includeDirs: string[];
}

const ICONS = { analysing: "sync~spin", ready: "mirror", stale: "history", failed: "warning" };

export class StatusBar implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Right, 100);
  private readonly statuses = new Map<string, Status>();

  constructor() {
    this.item.name = "symtui";
    this.item.command = "symtui.chooseData";
  }

  update(status: Status): void {
    this.statuses.set(vscode.Uri.parse(status.uri).toString(), status);
    this.show();
  }

  forget(document: vscode.TextDocument): void {
    this.statuses.delete(document.uri.toString());
  }

  clear(): void {
    this.statuses.clear();
    this.show();
  }

  /** What the last analysis of `document` reported. */
  of(document: vscode.TextDocument): Status | undefined {
    return this.statuses.get(document.uri.toString());
  }

  show(): void {
    const model = activeModel();
    void vscode.commands.executeCommand("setContext", "symtui.modelIsActive", model !== undefined);
    const status = model && this.of(model);
    if (!model || !status) {
      this.item.hide();
      return;
    }
    const data = status.data.map((uri) => vscode.workspace.asRelativePath(vscode.Uri.parse(uri)));
    this.item.text = `$(${ICONS[status.state]}) ${status.summary}`;
    this.item.tooltip = `Data: ${data.join(", ") || "none"}. Click to choose a data file.`;
    this.item.show();
  }

  dispose(): void {
    this.item.dispose();
  }
}
