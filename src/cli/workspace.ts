import { type Loaded, type LoadSettings, loadProgram } from "../load/load";
import { LANGUAGES } from "../load/registry";
import { UsageError } from "../load/usage-error";
import type { Program } from "../model/program";
import { diskReader, readBounded } from "../node/read-files";
import { writeStream } from "../node/streams";
import { isSameFile, type OutputFile, writeFiles } from "../node/write-files";
import type { Diagnostic } from "../source/diagnostics";
import { withoutExtension } from "../source/paths";
import { renderDiagnostics } from "../source/render";
import { switchOption, textOption } from "./options";

/** The options of every command that loads a program. */
export const LOAD_OPTIONS = {
  machine: textOption("NAME", `${LANGUAGES.map(({ name }) => name).join(", ")}; otherwise the file decides`),
  quirks: switchOption("Behave as the original implementation does, where it departs from its specification"),
};

/** The files that one command reads and writes. It never writes over one that it has read. */
export class Workspace {
  /** Standard input counts, since it may be a file, as in `< input.txt`. */
  private readonly inputs = new Set(["/dev/stdin"]);

  noteInput(path: string): void {
    this.inputs.add(path);
  }

  read(path: string): Uint8Array {
    this.noteInput(path);
    return readBounded(path);
  }

  /** What a source prints while it is assembled goes to standard error, unless the settings say otherwise. */
  load(paths: readonly string[], { machine, quirks, print }: LoadSettings): Loaded {
    return loadProgram(
      paths.map((name) => ({ name, content: this.read(name) })),
      {
        machine,
        quirks,
        print: print ?? ((text) => writeStream("stderr", text)),
        readFile: diskReader({ onRead: (path) => this.noteInput(path) }),
      },
    );
  }

  refuseIfInput(path: string): void {
    if ([...this.inputs].some((input) => isSameFile(input, path))) {
      throw new UsageError(
        `${path} is an input of this command, so it will not be overwritten`,
        "choose another name for the output",
      );
    }
  }

  write(files: readonly OutputFile[]): void {
    for (const { path } of files) this.refuseIfInput(path);
    writeFiles(files);
  }

  /** Writes a program's executable, and the files that go beside it. */
  writeExecutable(program: Program, path: string): void {
    const { bytes, companions = new Map<string, Uint8Array>() } = program.toExecutable();
    const isStream = path === "-" || path.startsWith("/dev/");
    const beside = Array.from(isStream ? [] : companions, ([extension, content]) => ({
      path: withoutExtension(path) + extension,
      content,
    }));
    this.write([{ path, content: bytes }, ...beside]);
  }
}

export function showWarnings(warnings: readonly Diagnostic[]): void {
  if (warnings.length > 0) writeStream("stderr", `${renderDiagnostics(warnings)}\n`);
}
