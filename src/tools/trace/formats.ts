import { hex, printable } from "../../source/characters";
import { concatenate, decodeText } from "../../source/decode";
import { baseName } from "../../source/paths";
import type { MemoryChange, TracedInstruction, TracedStep } from "./tracer";

export const TRACE_FORMATS = ["text", "json"] as const;
export type TraceFormat = (typeof TRACE_FORMATS)[number];

const TRACE_VERSION = 1;
/** Text shows no more of one write than this. */
const MOST_BYTES_SHOWN = 16;

/** Makes the line, with its line end, for each step of one run. */
export function traceFormatter(format: TraceFormat): (step: TracedStep) => string {
  const [fixedPart, line] = format === "text" ? [textOfInstruction, textLine] : [jsonOfInstruction, jsonLine];
  const fixedParts = new WeakMap<TracedInstruction, string>();
  return (step) => {
    let fixed = fixedParts.get(step.instruction);
    if (fixed === undefined) {
      fixed = fixedPart(step.instruction);
      fixedParts.set(step.instruction, fixed);
    }
    return line(step, fixed);
  };
}

function textOfInstruction({ address, file, line, text }: TracedInstruction): string {
  const place = file === undefined ? "" : `${`${baseName(file)}:${line}`.padEnd(18)}  `;
  return printable(`${hex(address, 4)}  ${place}${text.padEnd(24)}`);
}

function textLine({ step, registers, memory, output, jump }: TracedStep, fixed: string): string {
  let changes = "";
  for (const { name, value } of registers) changes += `  ${name}=${showNumber(value)}`;
  for (const change of memory) changes += `  [${hex(change.address)}]=${showChange(change)}`;
  for (const { stream, bytes } of output) changes += `  ${stream}=${printable(JSON.stringify(decodeText(bytes)))}`;
  if (jump !== undefined) changes += `  -> ${hex(jump, 4)}`;
  return `${String(step).padStart(6)}  ${changes === "" ? fixed.trimEnd() : fixed + changes}\n`;
}

/** A large number is most often an address or a negative one, and both read better in hexadecimal. */
function showNumber(value: bigint): string {
  return value < 100_000n ? String(value) : hex(value);
}

function showChange({ bytes }: MemoryChange): string {
  if (bytes.length <= 8) return showNumber(numberIn(bytes));
  const more = bytes.length > MOST_BYTES_SHOWN ? `... (${bytes.length} bytes)` : "";
  return `<${hexOf(bytes.subarray(0, MOST_BYTES_SHOWN))}${more}>`;
}

function jsonOfInstruction({ text, column: _, ...location }: TracedInstruction): string {
  return JSON.stringify({ ...location, instruction: text }).slice(1, -1);
}

function jsonLine({ step, registers, memory, output, jump }: TracedStep, fixed: string): string {
  // JSON's numbers do not hold 64 bits.
  const values = registers.map(
    ({ name, bits, value }) => `${JSON.stringify(name)}:${bits === 32 ? value : `"${value}"`}`,
  );
  const writes = memory.map(({ address, bytes }) => {
    const value = bytes.length <= 4 ? `,"value":${numberIn(bytes)}` : "";
    return `{"address":${address},"bytes":"${hexOf(bytes)}"${value}}`;
  });
  let line = `{"version":${TRACE_VERSION},"step":${step},${fixed},"registers":{${values}},"memory":[${writes}]`;
  for (const stream of output.length > 0 ? ["stdout", "stderr"] : []) {
    const chunks = output.filter((chunk) => chunk.stream === stream).map(({ bytes }) => bytes);
    if (chunks.length > 0) line += `,"${stream}":${JSON.stringify(decodeText(concatenate(chunks)))}`;
  }
  return `${line}${jump === undefined ? "" : `,"jump":${jump}`}}\n`;
}

function numberIn(bytes: Uint8Array): bigint {
  return bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
}

function hexOf(bytes: Uint8Array): string {
  return bytes.reduce((text, byte) => text + byte.toString(16).padStart(2, "0"), "");
}
