import type { DebugProtocol } from "@vscode/debugprotocol";
import { maxValue, object, optional, pipe, string } from "valibot";
import type { Execution } from "../../engine/execution";
import { contains } from "../../engine/zones";
import { UsageError } from "../../load/usage-error";
import { hex, quote } from "../../source/characters";
import { readPlace } from "../../tools/debug/places";
import { noMemoryAt } from "../../tools/debug/values";
import type { Debuggee } from "./debuggee";
import { COUNT, type Handler, handler, WHOLE } from "./requests";
import { refuseWhileRunning } from "./variables";

const MOST_BYTES = 1 << 22;
const MOST_INSTRUCTIONS = 1 << 16;

/** A memory reference is an address as the machine counts them, which may be in words. */
export function addressFrom(reference: string): number {
  const address = /^(0x[\da-f]+|\d+)$/i.test(reference) ? Number(reference) : Number.NaN;
  if (!Number.isSafeInteger(address)) throw new UsageError(`${quote(reference)} is not an address`);
  return address;
}

/** Where each area starts and ends, in bytes. */
function extentsOf({ layout: { areas, unit }, cpu }: Execution): { start: number; end: number }[] {
  return areas.map((area) => ({
    start: area.start * unit,
    end: (area.start + ("growsTo" in area ? cpu.memory.grownSize : area.size)) * unit,
  }));
}

/** The whole cells that hold some bytes, and how far into them those start. */
function cellsAround(
  { cpu, layout: { unit } }: Execution,
  start: number,
  length: number,
): { address: number; bytes: Uint8Array; skipped: number } {
  const address = Math.floor(start / unit);
  const skipped = start - address * unit;
  const bytes = readPlace(cpu, { kind: "memory", address, bytes: Math.ceil((skipped + length) / unit) * unit });
  if (!bytes) throw noMemoryAt(address);
  return { address, bytes, skipped };
}

function instructionAt({ session, sources }: Debuggee, address: number): DebugProtocol.DisassembledInstruction {
  const { program, cpu, layout } = session.execution;
  const decoded = address < 0 || address >= 2 ** 32 ? undefined : program.decode(address, cpu.memory);
  // Editors take -1 for a row that has no address.
  if (!decoded)
    return { address: address < 0 ? "-1" : hex(address, 8), instruction: "??", presentationHint: "invalid" };
  const stretch = session.lines.at(address);
  const { source, line } = stretch ? sources.place(stretch) : { source: undefined, line: undefined };
  return {
    address: hex(address, 8),
    instruction: decoded.text,
    instructionBytes: decoded.encoding?.word.toString(16).padStart(2 * layout.instructionSize * layout.unit, "0"),
    symbol: session.scope().names.labelAt(address),
    location: source,
    line,
  };
}

const REFERENCE = { memoryReference: string(), offset: optional(WHOLE, 0) };

export const MEMORY: Record<string, Handler<Debuggee>> = {
  readMemory: handler(object({ ...REFERENCE, count: COUNT }), ({ session: { execution } }: Debuggee, given) => {
    const { unit } = execution.layout;
    const start = addressFrom(given.memoryReference) * unit + given.offset;
    const address = hex(Math.max(0, Math.floor(start / unit)));
    const extents = extentsOf(execution);
    const own = extents.find((extent) => contains(extent, start));
    if (!own) {
      const gaps = extents.map((extent) => extent.start - start).filter((gap) => gap > 0);
      return { address, unreadableBytes: Math.min(given.count, ...gaps) };
    }
    const length = Math.min(given.count, own.end - start, MOST_BYTES);
    const { bytes, skipped } = cellsAround(execution, start, length);
    return { address, data: Buffer.from(bytes.subarray(skipped, skipped + length)).toString("base64") };
  }),

  writeMemory: handler(object({ ...REFERENCE, data: string() }), async (debuggee: Debuggee, given) => {
    refuseWhileRunning(debuggee);
    const { session } = debuggee;
    const data = Buffer.from(given.data, "base64");
    if (data.length === 0) return { bytesWritten: 0 };
    const start = addressFrom(given.memoryReference) * session.execution.layout.unit + given.offset;
    const { address, bytes, skipped } = cellsAround(session.execution, start, data.length);
    bytes.set(data, skipped);
    await session.edit({ kind: "memory", address, bytes: bytes.length }, bytes);
    return { bytesWritten: data.length };
  }),

  disassemble: handler(
    object({
      ...REFERENCE,
      instructionOffset: optional(WHOLE, 0),
      instructionCount: pipe(COUNT, maxValue(MOST_INSTRUCTIONS)),
    }),
    (debuggee: Debuggee, { memoryReference, offset, instructionOffset, instructionCount }) => {
      const { instructionSize } = debuggee.session.execution.layout;
      const first = addressFrom(memoryReference) + offset + instructionOffset * instructionSize;
      const instructions = Array.from({ length: instructionCount }, (_, at) =>
        instructionAt(debuggee, first + at * instructionSize),
      );
      return { instructions };
    },
  ),
};
