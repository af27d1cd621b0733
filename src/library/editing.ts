import { NO_SUCH_FILE } from "../source/includes";
import type {
  Completions,
  Definition,
  Hover,
  OutlineEntry,
  Problem,
  Reference,
  Renaming,
  TextPosition,
  Token,
} from "../tools/language/answers";
import { Service } from "../tools/language/service";

export type { TextPosition, TextRange } from "../tools/language/answers";

export interface LanguageServiceOptions {
  /** The machine or language, as `--machine` names it. Otherwise each program's content decides. */
  readonly machine?: string;
  readonly quirks?: boolean;
  /** Finds an included file that `setText` has not given. Nothing is read from the disk. */
  readonly readFile?: (path: string) => string | Uint8Array | undefined;
}

/** What an editor needs, for every language. A file is analysed as part of the program that includes it. */
export interface LanguageService {
  /** Gives a file's whole text, at first and after each edit. */
  setText(file: string, text: string): void;
  close(file: string): void;
  /** The errors and warnings in all files of the program that this file is part of. */
  problems(file: string): Problem[];
  tokens(file: string): Token[];
  outline(file: string): OutlineEntry[];
  hover(file: string, position: TextPosition): Hover | undefined;
  completions(file: string, position: TextPosition): Completions | undefined;
  definition(file: string, position: TextPosition): Definition | undefined;
  references(file: string, position: TextPosition): Reference[];
  /** Changes nothing: the caller makes the edits. */
  rename(file: string, position: TextPosition, newName: string): Renaming;
}

export function createLanguageService(options: LanguageServiceOptions = {}): LanguageService {
  const service = new Service({
    read(path) {
      const content = options.readFile?.(path);
      return content === undefined ? NO_SUCH_FILE : { content, identity: path };
    },
    near: () => [],
  });
  service.configure(options);
  return service;
}
