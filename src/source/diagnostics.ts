import { SOURCE_LIMITS } from "./limits";
import { renderDiagnostics } from "./render";
import type { Span } from "./source-file";

/** A span, or the name of a file when no part of it is to blame. */
export type Place = Span | string;

export interface Note {
  readonly message: string;
  readonly span: Span;
}

export interface Advice {
  /** The likely mend. */
  readonly hint?: string | undefined;
  /** Other places that bear on it: an earlier definition, the calls that led into a macro. */
  readonly notes?: readonly Note[] | undefined;
}

export interface Diagnostic extends Advice {
  readonly severity: "error" | "warning";
  readonly place: Place;
  readonly message: string;
}

/** A file is no valid program. The message is the rendered diagnostics. */
export class Rejection extends Error {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(renderDiagnostics(diagnostics));
    this.name = "Rejection";
  }
}

/** A rejection for a single reason. */
export function rejection(place: Place, message: string, advice?: Advice): Rejection {
  return new Rejection([{ severity: "error", place, message, ...advice }]);
}

/** Gathers what is wrong with a program, so that it can all be shown at once. */
export class Diagnostics {
  private readonly found: Diagnostic[] = [];
  private errors = 0;
  private warnings = 0;

  get hasErrors(): boolean {
    return this.errors > 0;
  }

  /** Records an error. At the limit it throws the `Rejection`, so that a hopeless file costs little time. */
  error(place: Place, message: string, advice?: Advice): void {
    if (this.errors === SOURCE_LIMITS.errors) {
      const last = `too many errors; only the first ${this.errors} are shown`;
      throw new Rejection([...this.sorted(), { severity: "error", place: fileNameOf(place), message: last }]);
    }
    this.errors++;
    this.found.push({ severity: "error", place, message, ...advice });
  }

  /** Records an error after which there is no going on, and throws the `Rejection`. */
  fatal(place: Place, message: string, advice?: Advice): never {
    this.error(place, message, advice);
    throw new Rejection(this.sorted());
  }

  warning(place: Place, message: string, advice?: Advice): void {
    if (this.warnings++ < SOURCE_LIMITS.warnings) this.found.push({ severity: "warning", place, message, ...advice });
  }

  rejectOnErrors(): void {
    if (this.hasErrors) throw new Rejection(this.sorted());
  }

  /** In reading order within each file, whichever pass found them. */
  sorted(): Diagnostic[] {
    const files = [...new Set(this.found.map(({ place }) => fileNameOf(place)))];
    const rank = ({ place }: Diagnostic): number => files.indexOf(fileNameOf(place));
    const offset = ({ place }: Diagnostic): number => (typeof place === "string" ? 2 ** 31 : place.start);
    return this.found.toSorted((a, b) => rank(a) - rank(b) || offset(a) - offset(b));
  }
}

export function fileNameOf(place: Place): string {
  return typeof place === "string" ? place : place.file.name;
}
