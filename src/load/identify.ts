import type { Language } from "../model/language";
import type { Machine } from "../model/machine";
import { isSpace, listOf, quote } from "../source/characters";
import { looksBinary } from "../source/decode";
import { rejection } from "../source/diagnostics";
import { extensionOf } from "../source/paths";
import { SourceFile } from "../source/source-file";
import { didYouMean } from "../source/suggest";
import { LANGUAGES, MACHINES } from "./registry";
import { UsageError } from "./usage-error";

export interface InputFile {
  readonly name: string;
  readonly content: Uint8Array | string;
}

export type Identified =
  | { readonly kind: "source"; readonly language: Language; readonly source: SourceFile }
  | { readonly kind: "executable"; readonly machine: Machine; readonly bytes: Uint8Array };

const SAMPLED_CHARACTERS = 1 << 16;

export function languageNamed(name: string): Language {
  const language = LANGUAGES.find((known) => known.name === name.toLowerCase());
  if (language) return language;
  const names = LANGUAGES.map((known) => known.name);
  throw new UsageError(
    `there is no machine ${quote(name)}`,
    didYouMean(name, names) ?? `choose ${listOf(names, "or")}`,
  );
}

/** The content decides, and the extension settles what it leaves open. */
export function languageOf({ name, text }: SourceFile): Language | undefined {
  const sample = text
    .slice(0, SAMPLED_CHARACTERS)
    .replace(/[^\n -~]/g, (other) => (isSpace(other.charCodeAt(0)) ? " " : other));
  const byContent = LANGUAGES.filter((language) => language.recognisesSource(sample));
  const hasExtension = (language: Language): boolean => language.sourceExtension === extensionOf(name);
  return byContent.find(hasExtension) ?? byContent[0] ?? LANGUAGES.find(hasExtension);
}

/** @param chosen The language that the user named, if any. */
export function identify({ name, content }: InputFile, chosen: Language | undefined): Identified {
  const machines = MACHINES.filter((machine) => !chosen || machine === chosen);
  const bytes = typeof content === "string" ? undefined : content;
  const recognised = bytes && machines.find((machine) => machine.recognisesExecutable(bytes));
  if (recognised) return { kind: "executable", machine: recognised, bytes };

  const source = new SourceFile(name, content);
  const language = looksBinary(source.text) ? undefined : (chosen ?? languageOf(source));
  if (language) return { kind: "source", language, source };

  // Its reader can say best what is wrong with a damaged executable.
  const machine = machines.find((known) => known === chosen || known.executableExtension === extensionOf(name));
  if (machine && bytes) return { kind: "executable", machine, bytes };
  if (looksBinary(source.text))
    throw rejection(name, "this is neither a text file nor an executable of a known machine");
  const extensions = listOf([...new Set(LANGUAGES.map((known) => known.sourceExtension))], "or");
  const hint = `end its name in ${extensions}, or name the machine with --machine`;
  throw rejection(name, "cannot tell which machine this file is for", { hint });
}
