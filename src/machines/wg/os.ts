import { Diagnostics } from "../../source/diagnostics";
import { NO_SUCH_FILE } from "../../source/includes";
import { SourceFile } from "../../source/source-file";
import { assemble } from "./assemble";
import type { Image, Placement } from "./image";
import { FUNCTION_BIT, LIBRARY, PAGE_WORDS } from "./memory-map";
import text from "./os.wg?raw";
import { TRAPS } from "./traps";

/** A slot for each procedure keeps the others' addresses the same when one changes. */
export const LIBRARY_PLACEMENT: Placement = {
  code: { start: LIBRARY.start, end: LIBRARY.end - PAGE_WORDS },
  rom: { start: LIBRARY.end - PAGE_WORDS, end: LIBRARY.end },
  alignment: 64,
};

export interface OperatingSystem {
  readonly image: Image;
  /** The names that every program can use. */
  readonly predefined: ReadonlyMap<string, bigint>;
  readonly systemCalls: ReadonlySet<number>;
}

let assembled: OperatingSystem | undefined;

export function operatingSystem(): OperatingSystem {
  assembled ??= assembleSystem();
  return assembled;
}

export function libraryAddress(name: string): bigint {
  return operatingSystem().predefined.get(name) ?? 0n;
}

function assembleSystem(): OperatingSystem {
  const predefined = new Map([["as_function", FUNCTION_BIT]]);
  for (const [code, [name]] of TRAPS) if (name) predefined.set(name, BigInt(code));
  const context = {
    diagnostics: new Diagnostics(),
    readFile: () => NO_SUCH_FILE,
    quirks: false,
    chosenByUser: true,
    print: () => {},
  };
  const { image } = assemble(new SourceFile("os.wg", text), predefined, context, LIBRARY_PLACEMENT);
  // Only the system's own helpers have no calling convention.
  for (const { name, address, convention } of image.symbols) if (convention) predefined.set(name, BigInt(address));
  const systemCalls = new Set(
    image.symbols.filter(({ convention }) => convention === "syscall").map(({ address }) => address),
  );
  return { image, predefined, systemCalls };
}
