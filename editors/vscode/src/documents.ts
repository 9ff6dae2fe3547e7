// Which documents symtui serves.

import * as vscode from "vscode";

const LANGUAGE = "symtui";

/** MiniZinc files are chosen by name, whichever extension gave them their language. */
export const SELECTOR = [{ language: LANGUAGE }, { language: "minizinc" }, { pattern: "**/*.{mzn,dzn}" }].flatMap((filter) =>
  ["file", "untitled"].map((scheme) => ({ ...filter, scheme })),
);

export function isServed(document: vscode.TextDocument): boolean {
  return vscode.languages.match(SELECTOR, document) > 0;
}

export function activeModel(): vscode.TextDocument | undefined {
  const document = vscode.window.activeTextEditor?.document;
  return document && isServed(document) && !document.fileName.endsWith(".dzn") ? document : undefined;
}

/**
 * Gives a MiniZinc file our language if it has none. Claiming `.mzn` in the manifest would take it
 * away from a MiniZinc extension.
 */
export async function adopt(document: vscode.TextDocument): Promise<void> {
  if (document.languageId === "plaintext") {
    await vscode.languages.setTextDocumentLanguage(document, LANGUAGE);
  }
}
