import type { Program } from "../../model/program";
import { hex, printable } from "../../source/characters";
import { renderDiagnostic } from "../../source/render";
import { describeStack, frameAt } from "../run/call-stack";
import { type Location, locationOf } from "../run/report";
import type { CheckFailure } from "./checker";

/** A finding as plain data. */
export interface FindingReport extends Location {
  /** A stable name for the kind of mistake, such as `use-after-free`. */
  readonly code: string;
  readonly message: string;
}

export function reportOfFailure(program: Program, { code, message, address }: CheckFailure): FindingReport {
  return { code, message, ...locationOf(frameAt(program, address)) };
}

/** A diagnostic with its source lines and the call stack. A program with no source gets addresses. */
export function describeFailure(program: Program, failure: CheckFailure): string {
  const { code, address, message, hint, notes = [], stack } = failure;
  const { sourceMap, name } = program;
  const place = sourceMap.spanAt(address);
  const located = notes.map((note) => ({ ...note, span: sourceMap.spanAt(note.address) }));
  const lines = [
    renderDiagnostic({
      severity: "warning",
      place: place ?? `${name}: address ${hex(address)}`,
      message: `${message} [${code}]`,
      hint,
      // A compiled line is many instructions, and a note that points at the same text says nothing.
      notes: located.flatMap(({ span, message }) =>
        span && !(span.file === place?.file && span.start === place.start) ? [{ span, message }] : [],
      ),
    }),
    ...located
      .filter(({ span }) => !span)
      .map((note) => `${name}: address ${hex(note.address)}: note: ${note.message}`),
  ];
  if (stack.length > 1) lines.push(...describeStack(stack));
  return printable(`${lines.join("\n")}\n`);
}
