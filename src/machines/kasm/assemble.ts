import type { AssemblyContext } from "../../model/language";
import type { ProgramSymbol } from "../../model/program";
import { SourceMap } from "../../model/source-map";
import { hex, quote } from "../../source/characters";
import { encodeText } from "../../source/decode";
import { renderPlace, shorten } from "../../source/render";
import { lastAtOrBefore, type SourceFile, type Span } from "../../source/source-file";
import type { Image } from "./executable";
import { type Emitter, formsOf, type Target } from "./forms";
import { DATA_START, type Instruction, MOST_DATA_BYTES, MOST_TEXT_BYTES, TEXT_START } from "./isa";
import { type Label, Labels } from "./labels";
import { fail, Mistake, type Origin, Reporter } from "./mistakes";
import { NameLog } from "./names";
import type { Bounds, LineReader, Operand } from "./operands";
import { parseInstruction } from "./parse";
import { Preprocessor, type StatementSink } from "./preprocess";
import { layOut, type Piece, Segment } from "./segment";
import { classify } from "./symbols";
import type { Token } from "./tokens";

export interface Assembly {
  readonly image: Image;
  readonly symbols: readonly ProgramSymbol[];
  /** The code of a macro belongs to the outermost call. */
  readonly sourceMap: SourceMap;
  /** Whether registers are named as the original numbers them. */
  readonly quirks: boolean;
  /** The lines of macros that an instruction came from. */
  readonly remarksAt?: (address: number) => readonly string[];
}

export function assemble(source: SourceFile, context: AssemblyContext): Assembly {
  return new Assembler(source, context).run();
}

const COUNT: Bounds = [0, 2 ** 32 - 1];
const ZERO: Target = { label: undefined, offset: 0 };

class Assembler implements StatementSink, Emitter {
  private readonly text = new Segment("text", TEXT_START, MOST_TEXT_BYTES);
  private readonly data = new Segment("data", DATA_START, MOST_DATA_BYTES);
  private readonly labels = new Labels();
  private readonly reporter: Reporter;
  private segment = this.text;
  /** The labels since the last statement, which move on with it if it is a `.word`. */
  private fresh: Label[] = [];
  private origin: Origin;

  constructor(
    private readonly source: SourceFile,
    private readonly context: AssemblyContext,
  ) {
    this.reporter = new Reporter(context.diagnostics);
    this.origin = { span: source.span(0, 0), call: undefined };
  }

  run(): Assembly {
    const { context, reporter, labels, text, data } = this;
    const names = context.names && new NameLog(context.names);
    let textBytes: Uint8Array = new Uint8Array();
    let symbols: ProgramSymbol[];
    try {
      const preprocessor = new Preprocessor(this.source, context, reporter, names, this);
      preprocessor.run();
      if (preprocessor.isComplete) labels.reportMissing(reporter, (name) => preprocessor.definitionOf(name));
      layOut([text, data]);
      textBytes = this.bytesOf(text);
    } finally {
      symbols = this.symbolsOf(textBytes, names);
    }
    const image = { text: textBytes, data: this.bytesOf(data), filled: data.filledRanges() };
    context.diagnostics.rejectOnErrors();
    return { image, symbols, sourceMap: mapOf([text, data]), quirks: context.quirks, remarksAt: macroLines(text) };
  }

  label(name: Token): void {
    const label = this.labels.define(name);
    label.segment = this.segment;
    label.piece = this.segment.pieces.length;
    this.fresh.push(label);
  }

  labelDefinition(name: string): Span | undefined {
    return this.labels.definitionOf(name);
  }

  statement(head: Token, rest: LineReader, origin: Origin): boolean {
    this.origin = origin;
    const forms = formsOf(head.text);
    if (forms) {
      const [form, operands] = parseInstruction(forms, rest, origin.span);
      form.expand(this, operands);
    } else if (!this.directive(head, rest)) return false;
    if (this.fresh.length > 0) this.fresh = [];
    return true;
  }

  word(word: number): void {
    this.add(word);
  }

  refer(instruction: Instruction, a: number, b: number, target: Target): void {
    this.add({ kind: "reference", instruction, a, b, target, isFar: false });
  }

  loadAddress(register: number, target: Target): void {
    this.add({ kind: "address", register, target });
  }

  targetOf({ label, number }: Operand): Target {
    return { label: label && this.labels.use(label, this.origin.call), offset: number };
  }

  private directive(head: Token, rest: LineReader): boolean {
    const name = head.text.toLowerCase();
    switch (name) {
      case ".text":
      case ".data":
        this.segment = name === ".text" ? this.text : this.data;
        break;
      case ".word":
        if (this.segment === this.data) this.add({ kind: "align", multiple: 4 });
        for (const label of this.fresh) label.piece = this.segment.pieces.length;
        this.values(head, rest, 4);
        break;
      case ".byte":
        this.values(head, rest, 1);
        break;
      case ".ascii":
      case ".asciiz":
        this.addData(head, {
          kind: "bytes",
          bytes: encodeText(rest.lastString().text + (name === ".asciiz" ? "\0" : "")),
        });
        break;
      case ".align":
        this.addData(head, { kind: "align", multiple: 2 ** rest.number("power of two", [0, 31]) });
        break;
      case ".space":
        this.addData(head, { kind: "repeat", bytes: 1, count: rest.number("size", COUNT), target: ZERO });
        break;
      default:
        return false;
    }
    rest.finish();
    return true;
  }

  // values = value {"," value}, where value = (number | label) [":" number]
  private values(head: Token, rest: LineReader, bytes: 1 | 4): void {
    if (rest.isAtEnd) fail(head, `${quote(head.text)} needs at least one value`);
    rest.list(() => {
      const value = rest.operand();
      if (value.kind !== "number" && value.kind !== "label") fail(value.place, "a value must be a number or a label");
      const count = rest.skip(":") ? rest.number("count", COUNT) : 1;
      const piece: Piece = { kind: "repeat", bytes, count, target: this.targetOf(value) };
      if (bytes === 4) this.add(piece);
      else this.addData(head, piece);
    });
  }

  private addData(head: Token, piece: Piece): void {
    if (this.segment === this.text) {
      fail(
        head,
        `${quote(head.text)} cannot stand in the text segment`,
        "put `.data` before it, and `.text` before the next instruction",
      );
    }
    this.add(piece);
  }

  private add(piece: Piece): void {
    this.segment.add(piece, this.origin);
    this.checkFits(this.segment);
  }

  private checkFits(segment: Segment): void {
    const { name, size, start, limit, origins } = segment;
    if (size <= limit) return;
    const { span, call } = origins[lastAtOrBefore(origins.length, (at) => segment.addressOf(at), start + limit)];
    const message = `the ${name} segment grows to ${size} bytes, past the limit of ${limit / 2 ** 20} MiB`;
    this.reporter.fatal(
      new Mistake(span, message, { hint: "a large buffer can come from the `allocate` service" }),
      call,
    );
  }

  private bytesOf(segment: Segment): Uint8Array {
    this.checkFits(segment);
    const view = new DataView(new ArrayBuffer(4 * Math.ceil(segment.size / 4)));
    for (let at = 0; at < segment.pieces.length; at++) {
      try {
        segment.write(at, view);
      } catch (error) {
        this.reporter.caught(error, segment.origins[at].call);
      }
    }
    return new Uint8Array(view.buffer);
  }

  private symbolsOf(text: Uint8Array, names: NameLog | undefined): ProgramSymbol[] {
    const labels = this.labels.list();
    const symbols = classify(labels, text);
    for (const [at, { kind, address }] of names ? symbols.entries() : []) {
      names?.define(labels[at].token, kind === "data" ? "variable" : kind, `address ${hex(address)}`);
    }
    names?.report();
    return symbols;
  }
}

function outermostSpan(origin: Origin): Span {
  let { span, call } = origin;
  for (; call; call = call.outer) span = call.span;
  return span;
}

function mapOf(segments: readonly Segment[]): SourceMap {
  const map = new SourceMap();
  for (const segment of segments) {
    const spans = segment.origins.map(outermostSpan);
    for (let first = 0, next = 1; first < spans.length; next++) {
      if (spans[next] === spans[first]) continue;
      map.add(segment.addressOf(first), segment.addressOf(next) - segment.addressOf(first), spans[first]);
      first = next;
    }
  }
  return map;
}

function macroLines(text: Segment): (address: number) => string[] {
  return (address) => {
    if (address >= text.start + text.size) return [];
    let { span, call } = text.origins[lastAtOrBefore(text.origins.length, (at) => text.addressOf(at), address)];
    const lines: string[] = [];
    for (; call; span = call.span, call = call.outer)
      lines.push(`in the macro ${quote(call.name)} (${renderPlace(span)})`);
    return shorten(lines, 8);
  };
}
