import { existsSync, realpathSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { DebugProtocol } from "@vscode/debugprotocol";
import { entryOf } from "../../source/maps";
import { baseName } from "../../source/paths";
import type { SourceFile } from "../../source/source-file";
import type { LineTable, SourceLine } from "../../tools/debug/lines";

/** How the editor writes places. */
export interface Conventions {
  readonly firstLine: number;
  readonly firstColumn: number;
  readonly usesUris: boolean;
}

export function pathFrom(text: string): string {
  return resolve(/^file:/i.test(text) ? fileURLToPath(text) : text);
}

/** The same for every spelling: through links, and with a drive letter in either case. */
function identityOf(path: string): string {
  return existsSync(path) ? realpathSync.native(path) : path;
}

/** The program's files as the editor knows them. One that is not on the disk, such as a built-in library, gets a number. */
export class Sources {
  private readonly files: readonly SourceFile[];
  private readonly described = new Map<string, DebugProtocol.Source>();

  constructor(
    lines: LineTable,
    private readonly conventions: Conventions,
  ) {
    this.files = [...lines.files.values()];
  }

  find({ path, sourceReference }: Pick<DebugProtocol.Source, "path" | "sourceReference">): SourceFile | undefined {
    if (sourceReference) return this.files[sourceReference - 1];
    if (path === undefined) return undefined;
    const wanted = identityOf(pathFrom(path));
    const file = this.files.find(({ name }) => identityOf(resolve(name)) === wanted);
    // With its own spelling, the editor does not open the file a second time.
    if (file) this.described.set(file.name, { name: baseName(file.name), path });
    return file;
  }

  lineFromEditor(line: number): number {
    return line + 1 - this.conventions.firstLine;
  }

  place({ file, line }: SourceLine): { source: DebugProtocol.Source; line: number; column: number } {
    const { firstLine, firstColumn } = this.conventions;
    return { source: this.describe(file), line: line - 1 + firstLine, column: firstColumn };
  }

  private describe({ name }: SourceFile): DebugProtocol.Source {
    return entryOf(this.described, name, () => {
      const path = resolve(name);
      if (!existsSync(path)) return { name, sourceReference: this.files.findIndex((file) => file.name === name) + 1 };
      return { name: baseName(name), path: this.conventions.usesUris ? pathToFileURL(path).href : path };
    });
  }
}
