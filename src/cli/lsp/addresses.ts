import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { URI } from "vscode-uri";
import { entryOf } from "../../source/maps";
import { baseName, normalisePath } from "../../source/paths";

/** Turns URIs into paths and back. Editors spell the same URI in different ways, so each gets its own spelling back. */
export class Addresses {
  private readonly spellings = new Map<string, string>();
  private readonly copies = new Map<string, string>();
  private folderOfCopies: string | undefined;

  /** A buffer that is no file goes by its URI. */
  pathOf(uri: string): string {
    const path = normalisePath(/^file:/i.test(uri) ? URI.parse(uri).fsPath : uri);
    this.spellings.set(path, uri);
    return path;
  }

  uriOf(path: string): string {
    return this.spellings.get(path) ?? URI.file(path).toString();
  }

  /** Editors open only files, so a built-in library is shown as a read-only copy that lasts as long as the server. */
  uriOfCopy(name: string, text: string): string {
    return entryOf(this.copies, name, () => {
      const path = join(this.folderForCopies(), baseName(name));
      writeFileSync(path, text, { mode: 0o444 });
      return URI.file(path).toString();
    });
  }

  private folderForCopies(): string {
    if (this.folderOfCopies === undefined) {
      const folder = mkdtempSync(join(tmpdir(), "orrery-library-"));
      process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
      this.folderOfCopies = folder;
    }
    return this.folderOfCopies;
  }
}
