import { quote } from "./characters";
import { looksBinary } from "./decode";
import type { Diagnostics } from "./diagnostics";
import { SOURCE_LIMITS } from "./limits";
import { refuseOverlongLine } from "./long-lines";
import { normalisePath } from "./paths";
import { SourceFile, type Span } from "./source-file";

export interface FileContent {
  readonly content: Uint8Array | string;
  /** The same for every path that leads to this file. */
  readonly identity: string;
}

export interface ReadFailure {
  /** Completes "cannot read FILE: ...". */
  readonly failure: string;
}

export const NO_SUCH_FILE: ReadFailure = { failure: "there is no such file" };

/** Where included files come from: the disk, an editor's buffers, a fenced folder. */
export type FileReader = (path: string) => FileContent | ReadFailure;

/** A reader over files held in memory, by path. */
export function readerOf(files: Readonly<Record<string, Uint8Array | string>>): FileReader {
  const byPath = new Map(Object.entries(files).map(([path, content]) => [normalisePath(path), content]));
  return (path) => {
    const identity = normalisePath(path);
    const content = byPath.get(identity);
    return content === undefined ? NO_SUCH_FILE : { content, identity };
  };
}

export interface Included {
  readonly file: SourceFile;
  /** Whether the program has this file already, under any path. */
  readonly repeated: boolean;
}

/** Opens the files that one program includes, within the limits. */
export class Includes {
  private readonly opened = new Map<string, SourceFile>();
  private count = 0;
  private characters = 0;

  constructor(
    roots: readonly SourceFile[],
    private readonly read: FileReader,
    private readonly diagnostics: Diagnostics,
  ) {
    for (const root of roots) {
      const found = read(root.name);
      this.opened.set("identity" in found ? found.identity : normalisePath(root.name), root);
    }
  }

  /**
   * Opens the first of `paths` that exists, or else the built-in text. A failure is reported at `directive`.
   * @param written The name as the directive spells it.
   */
  open(directive: Span, written: string, paths: readonly string[], builtIn?: string): Included | undefined {
    this.checkLimits(directive);
    let failure = NO_SUCH_FILE;
    for (const path of paths) {
      const found = this.read(path);
      if ("content" in found) return this.admit(directive, path, found);
      if (failure === NO_SUCH_FILE) failure = found;
    }
    if (builtIn !== undefined) return this.admit(directive, written, { content: builtIn, identity: `\0${written}` });
    const hint = `looked for ${[...new Set(paths)].join(" and ")}`;
    this.diagnostics.error(directive, `cannot include ${quote(written)}: ${failure.failure}`, { hint });
    return undefined;
  }

  private admit(directive: Span, name: string, { content, identity }: FileContent): Included | undefined {
    const earlier = this.opened.get(identity);
    const file = new SourceFile(name, earlier?.text ?? content, directive);
    if (looksBinary(file.text)) {
      this.diagnostics.error(directive, `cannot include ${quote(name)}: it is not a text file`);
      return undefined;
    }
    if (!earlier) {
      refuseOverlongLine(file, this.diagnostics);
      this.opened.set(identity, file);
      this.characters += file.text.length;
    }
    return { file, repeated: earlier !== undefined };
  }

  private checkLimits(directive: Span): void {
    const { includeDepth, includedFiles, programCharacters } = SOURCE_LIMITS;
    let depth = 1;
    for (let from = directive.file.includedFrom; from; from = from.file.includedFrom) depth++;
    if (depth > includeDepth) {
      const hint = "a file that includes itself, directly or through others, never ends";
      this.diagnostics.fatal(directive, `includes are nested past the limit of ${includeDepth}`, { hint });
    }
    if (++this.count > includedFiles) {
      this.diagnostics.fatal(directive, `the program has more than the limit of ${includedFiles} includes`);
    }
    if (this.characters > programCharacters) {
      const limit = `${programCharacters / 2 ** 20} MiB`;
      this.diagnostics.fatal(directive, `the included files are larger than the limit of ${limit} in all`);
    }
  }
}
