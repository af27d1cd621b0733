import type { AssemblyContext, NameListener } from "../model/language";
import type { Program } from "../model/program";
import { type Diagnostic, Diagnostics, Rejection, rejection } from "../source/diagnostics";
import { type FileReader, NO_SUCH_FILE } from "../source/includes";
import { SOURCE_LIMITS } from "../source/limits";
import { refuseOverlongLine } from "../source/long-lines";
import { type InputFile, identify, languageNamed } from "./identify";
import { UsageError } from "./usage-error";

export interface LoadSettings {
  /** The name of a machine or language, if the file should not decide. */
  readonly machine?: string | undefined;
  readonly quirks?: boolean | undefined;
  readonly readFile?: FileReader | undefined;
  readonly print?: ((text: string) => void) | undefined;
  readonly names?: NameListener | undefined;
}

export interface Loaded {
  readonly program: Program;
  readonly warnings: readonly Diagnostic[];
}

/** Makes a program of one executable, or of the sources that are to be linked. Throws a `Rejection` if it cannot. */
export function loadProgram(files: readonly InputFile[], settings: LoadSettings = {}): Loaded {
  const chosen = settings.machine === undefined ? undefined : languageNamed(settings.machine);
  const diagnostics = new Diagnostics();
  const context: AssemblyContext = {
    diagnostics,
    readFile: settings.readFile ?? (() => NO_SUCH_FILE),
    quirks: settings.quirks ?? false,
    chosenByUser: chosen !== undefined,
    print: settings.print ?? (() => {}),
    names: settings.names,
  };
  const large = files.find(({ content }) => content.length > SOURCE_LIMITS.fileBytes);
  if (large)
    throw rejection(large.name, `the file is larger than the limit of ${SOURCE_LIMITS.fileBytes / 2 ** 20} MiB`);

  const identified = files.map((file) => identify(file, chosen));
  const [first] = identified;
  if (first.kind === "executable" && files.length === 1) {
    return {
      program: first.machine.readExecutable(files[0].name, first.bytes, context),
      warnings: diagnostics.sorted(),
    };
  }
  const language = first.kind === "source" ? first.language : undefined;
  const sources = identified.flatMap((file) =>
    file.kind === "source" && file.language === language ? [file.source] : [],
  );
  if (!language || sources.length < files.length || (files.length > 1 && !language.linksFiles)) {
    throw new UsageError(
      "these files cannot be linked into one program",
      "give one file; the program's own arguments go after `--`",
    );
  }
  for (const source of sources) refuseOverlongLine(source, diagnostics);
  return { program: language.assemble(sources, context), warnings: diagnostics.sorted() };
}

/** Errors and warnings alike. */
export function diagnose(files: readonly InputFile[], settings?: LoadSettings): readonly Diagnostic[] {
  try {
    return loadProgram(files, settings).warnings;
  } catch (error) {
    if (error instanceof Rejection) return error.diagnostics;
    throw error;
  }
}
