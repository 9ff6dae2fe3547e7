// Real VS Code (as code-server) with the packaged extension, driven through Chromium.

import assert from "node:assert/strict";
import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium, type Browser, type Page } from "playwright-core";

const PATIENCE_MS = 90_000;

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "editor.autoClosingBrackets": "never",
  "editor.quickSuggestions": { other: "off" },
  "files.autoSave": "off",
  "terminal.integrated.gpuAcceleration": "off",
};

const CHROMIUM_ARGS =
  "--disable-background-networking --disable-component-update --disable-sync --disable-quic --no-first-run";

const SERVER_ARGS =
  "--bind-addr 127.0.0.1:0 --auth none --disable-telemetry --disable-update-check --disable-workspace-trust --disable-proxy";

export class Editor {
  private readonly root = fs.mkdtempSync(path.join(os.tmpdir(), "symtui-vscode-"));
  readonly workspace = path.join(this.root, "models");
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;
  page!: Page;

  async start(files: Record<string, string>): Promise<void> {
    for (const [name, text] of Object.entries(files)) {
      write(path.join(this.workspace, name), text);
    }
    write(path.join(this.root, "user", "User", "settings.json"), JSON.stringify(SETTINGS));
    const address = await this.startServer();
    const executablePath = execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
    this.browser = await chromium.launch({ executablePath, args: CHROMIUM_ARGS.split(" ") });
    this.page = await this.browser.newPage({ viewport: { width: 920, height: 500 } });
    this.page.setDefaultTimeout(PATIENCE_MS);
    await this.page.goto(`${address}?folder=${encodeURIComponent(this.workspace)}`);
  }

  private async startServer(): Promise<string> {
    const installed = process.env.CODE_SERVER ?? assert.fail("run these tests with .ci/editors");
    const args = [
      path.join(installed, "out", "node", "entry.js"),
      `--config=${path.join(this.root, "config.yaml")}`,
      `--user-data-dir=${path.join(this.root, "user")}`,
      `--extensions-dir=${path.join(this.root, "extensions")}`,
    ];
    // The extension must do without cargo and symtui. VSCODE_CLI keeps a login shell from changing PATH.
    const clean = { PATH: "/usr/bin:/bin", CARGO_HOME: this.root, VSCODE_CLI: "1" };
    const env = { ...process.env, ...clean, EXTENSIONS_GALLERY: "{}", XDG_DATA_HOME: this.root };
    const vsix = process.env.VSIX ?? assert.fail("run these tests with .ci/editors");
    execFileSync(process.execPath, [...args, "--install-extension", vsix], { env });
    const server = spawn(process.execPath, [...args, ...SERVER_ARGS.split(" ")], {
      env,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    this.server = server;
    for await (const line of createInterface(server.stdout)) {
      const address = /listening on (http:\S+)/.exec(line)?.[1];
      if (address !== undefined) {
        server.stdout.resume();
        return address;
      }
    }
    return assert.fail("code-server ended before it listened");
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    if (this.server?.pid !== undefined && this.server.exitCode === null) {
      // The whole process group, which holds the extension host and the language server.
      process.kill(-this.server.pid, "SIGKILL");
      await once(this.server, "exit");
    }
    fs.rmSync(this.root, { recursive: true, force: true, maxRetries: 5 });
  }

  async open(name: string): Promise<void> {
    await this.page.getByRole("treeitem", { name, exact: true }).dblclick();
    await this.sees(new RegExp(name), ".tab.active");
    await this.page.locator(".editor-instance .view-lines").click();
  }

  /** Opens the command palette and runs the command with this title. */
  async run(title: string): Promise<void> {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(`>${title}`);
    await this.pick(title);
  }

  async pick(label: string): Promise<void> {
    await this.page.locator(".quick-input-list .monaco-list-row", { hasText: label }).first().click();
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) {
      await this.page.keyboard.press(key);
    }
  }

  /** A key that needs the server's answer does nothing until that has come, so it is repeated. */
  async pressUntil(keys: string[], expected: RegExp, selector: string): Promise<void> {
    for (let tries = 0; tries < 20; tries++) {
      await this.press("Escape", ...keys);
      if (await this.shows(expected, selector, 3000)) {
        return;
      }
    }
    assert.match(await this.textOf(selector), expected);
  }

  async sees(expected: RegExp, selector = ".editor-instance .view-line"): Promise<void> {
    if (!(await this.shows(expected, selector, PATIENCE_MS))) {
      await this.photograph("failure");
      assert.match(await this.textOf(selector), expected);
    }
  }

  private async shows(expected: RegExp, selector: string, withinMs: number): Promise<boolean> {
    const deadline = Date.now() + withinMs;
    while (Date.now() < deadline) {
      if (expected.test(await this.textOf(selector))) {
        return true;
      }
      await sleep(150);
    }
    return false;
  }

  /** The visible text of the matching elements, a line each, from the top down. */
  async textOf(selector: string): Promise<string> {
    const lines = await this.page.locator(selector).evaluateAll((elements) =>
      elements
        .filter((element) => element.checkVisibility())
        .sort((a, b) => a.getBoundingClientRect().top - b.getBoundingClientRect().top)
        .map((element) => element.textContent),
    );
    return lines.join("\n").replace(/[\u00a0\u200a]/g, " ");
  }

  /** Saves a picture into the folder that SCREENSHOTS names, if it names one. */
  async photograph(name: string): Promise<void> {
    if (process.env.SCREENSHOTS !== undefined) {
      await sleep(1000);
      await this.page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}.png`) });
    }
  }
}

function write(file: string, text: string): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}
