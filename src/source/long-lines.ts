import type { Diagnostics } from "./diagnostics";
import { SOURCE_LIMITS } from "./limits";
import type { SourceFile, Span } from "./source-file";

/** The first line that is past the limit. Regular expressions run out of stack on a token much longer than that. */
export function overlongLine(file: SourceFile): Span | undefined {
  const { lineCharacters } = SOURCE_LIMITS;
  for (let line = 1; file.text.length > lineCharacters && line <= file.lineCount; line++) {
    const span = file.lineSpan(line);
    if (span.end - span.start > lineCharacters) return span;
  }
  return undefined;
}

export function refuseOverlongLine(file: SourceFile, diagnostics: Diagnostics): void {
  const line = overlongLine(file);
  if (line) diagnostics.fatal(line, `this line is longer than the limit of ${SOURCE_LIMITS.lineCharacters} characters`);
}
