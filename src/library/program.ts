import type { InputFile } from "../load/identify";
import { diagnose, type LoadSettings, loadProgram } from "../load/load";
import { UsageError } from "../load/usage-error";
import type { Program as Assembled } from "../model/program";
import { Rejection } from "../source/diagnostics";
import { type FileReader, NO_SUCH_FILE, readerOf } from "../source/includes";
import { normalisePath } from "../source/paths";
import { type Diagnostic, ProgramError, publish } from "./diagnostic";

export interface LoadOptions {
  /** The file's name, for messages and as the place that includes start from. Its extension helps to tell the machine. */
  readonly name?: string;
  /** The machine or language, as `--machine` names it. Otherwise the content decides. */
  readonly machine?: string;
  /** The files that can be included, by path, or a function that finds one. Nothing is read from the disk. */
  readonly files?: Readonly<Record<string, string | Uint8Array>> | ((path: string) => string | Uint8Array | undefined);
  /** The paths in `files` of modules to link before this one, for a language that links. */
  readonly link?: readonly string[];
  /** Behave as the machine's original implementation does, both now and when the program runs. */
  readonly quirks?: boolean;
}

/** An assembled program. It never changes, and any number of runs can share it. */
export interface Program {
  /** The machine that it runs on, as `--machine` names it. */
  readonly machine: string;
  readonly warnings: readonly Diagnostic[];
  /** The bytes of an executable file. */
  toExecutable(): Uint8Array;
  /** Source text that assembles to the same program. */
  disassemble(): string;
}

interface Inside {
  readonly assembled: Assembled;
  readonly quirks: boolean;
}

const insides = new WeakMap<Program, Inside>();

/** Assembles source text, or reads an executable. Throws a `ProgramError` that lists all that is wrong with it. */
export function load(content: string | Uint8Array, options: LoadOptions = {}): Program {
  try {
    const { program: assembled, warnings } = loadProgram(...prepare(content, options));
    const program: Program = {
      machine: assembled.machine.name,
      warnings: warnings.map(publish),
      toExecutable: () => assembled.toExecutable().bytes,
      disassemble: () => assembled.disassemble(),
    };
    insides.set(program, { assembled, quirks: options.quirks ?? false });
    return program;
  } catch (error) {
    throw error instanceof Rejection ? new ProgramError(error.diagnostics.map(publish)) : error;
  }
}

/** The errors and warnings that `load` would find. */
export function check(content: string | Uint8Array, options: LoadOptions = {}): Diagnostic[] {
  return diagnose(...prepare(content, options)).map(publish);
}

/** @internal */
export function insideOf(program: Program): Inside {
  const inside = insides.get(program);
  if (!inside) throw new UsageError("expected a program that `load` returned");
  return inside;
}

function prepare(content: string | Uint8Array, options: LoadOptions): [InputFile[], LoadSettings] {
  const { name = "program", machine, files = {}, link = [], quirks } = options;
  if (typeof content !== "string" && !(content instanceof Uint8Array))
    throw new UsageError("a program must be a string or a Uint8Array");
  const readFile: FileReader =
    typeof files !== "function"
      ? readerOf(files)
      : (path) => {
          const found = files(path);
          return found === undefined ? NO_SUCH_FILE : { content: found, identity: normalisePath(path) };
        };
  const linked = link.map((path) => {
    const found = readFile(path);
    if ("failure" in found) throw new UsageError(`cannot link ${path}: ${found.failure}`);
    return { name: path, content: found.content };
  });
  return [[...linked, { name, content }], { machine, quirks, readFile }];
}
