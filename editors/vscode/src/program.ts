// Finds the symtui program.

import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";

/** The program that `setting` names or, when that is empty, the one in `bundled`, on PATH or in cargo's folder. */
export function findProgram(setting: string, env: NodeJS.ProcessEnv, bundled = ""): string | undefined {
  const name = process.platform === "win32" ? "symtui.exe" : "symtui";
  const cargo = path.join(env.CARGO_HOME ?? path.join(os.homedir(), ".cargo"), "bin");
  const folders = [bundled, ...(env.PATH ?? "").split(path.delimiter), cargo];
  const candidates = setting
    ? [setting.replace(/^~(?=[/\\])/, () => os.homedir())]
    : folders.map((folder) => path.join(folder, name));
  // A relative path would be looked up in the workspace, which may not be trusted.
  return candidates.filter((file) => path.isAbsolute(file)).find(isExecutable);
}

function isExecutable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
