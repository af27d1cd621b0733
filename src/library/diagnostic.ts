import { type Diagnostic as Found, fileNameOf } from "../source/diagnostics";
import { renderDiagnostic } from "../source/render";

/** An error or a warning about a source or an executable. */
export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly message: string;
  readonly file: string;
  /** Counts from 1, as the column does. Both are absent if the file as a whole is to blame. */
  readonly line?: number;
  readonly column?: number;
  /** The likely mend. */
  readonly hint?: string;
  /** All of it as the command line prints it, with the source line and a caret. */
  readonly text: string;
}

/** What `load` throws for a file that is no valid program. Its message is the text of all its diagnostics. */
export class ProgramError extends Error {
  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(({ text }) => text).join("\n"));
    this.name = "ProgramError";
  }
}

/** @internal */
export function publish(found: Found): Diagnostic {
  const { severity, message, place, hint } = found;
  const position = typeof place === "string" ? undefined : place.file.position(place.start);
  return {
    severity,
    message,
    file: fileNameOf(place),
    ...position,
    ...(hint && { hint }),
    text: renderDiagnostic(found),
  };
}
