import type { AssemblyContext, NameKind } from "../../model/language";
import type { ProgramSymbol } from "../../model/program";
import { SourceMap } from "../../model/source-map";
import { plural, quote } from "../../source/characters";
import { type SourceFile, type Span, textOf } from "../../source/source-file";
import { didYouMean } from "../../source/suggest";
import { Body, type Linker, newInstruction } from "./body";
import { DataSegment } from "./data";
import { analyse } from "./flow";
import { Headers, LIBRARY_MODULE } from "./headers";
import { Address, Descriptor, type Image, type Instruction, LIMITS, type Procedure } from "./image";
import { operationNamed, PREDEFINED } from "./isa";
import { builtIns, missingPrimitive, type Primitive, primitiveFor } from "./library";
import { isSpelledAsSymbol } from "./literals";
import { type Definition, Names } from "./names";
import { Literals } from "./operands";
import { type Item, parse } from "./parse";

/** Links the modules in their order. The built-in library stands in unless one of them is `Lib`. */
export function assemble(sources: readonly SourceFile[], context: AssemblyContext): Image {
  const image = new Assembler(context).run(sources);
  analyse(image, context.diagnostics);
  return image;
}

class Assembler implements Linker {
  readonly code: Instruction[] = [];
  readonly literals: Literals;
  private readonly procedures = new Map<string, Procedure>();
  private readonly symbols: Names;
  private readonly headers: Headers;
  private readonly data: DataSegment;
  private readonly labels: { readonly name: string; readonly owner: string; readonly address: number }[] = [];
  private body: Body | undefined;
  /** One error is enough for a run of instructions outside any procedure. */
  private isAstray = false;
  private stringsHaveLengths = false;

  constructor(readonly context: AssemblyContext) {
    const { diagnostics } = context;
    this.literals = new Literals(diagnostics);
    this.symbols = new Names(context);
    this.headers = new Headers(diagnostics, this.literals);
    this.data = new DataSegment(diagnostics);
  }

  run(sources: readonly SourceFile[]): Image {
    const { diagnostics } = this.context;
    for (const file of sources) {
      for (const item of parse(file, diagnostics)) {
        if (item.kind === "MODULE") this.expectNoBody(item.span);
        if (!this.headers.take(item)) this.item(item);
      }
      this.expectNoBody(undefined);
      this.headers.endFile(file.name);
    }
    const data = this.data.finish();
    this.resolveSymbols();
    const entries = this.entries();
    diagnostics.rejectOnErrors();
    if (entries.length === 0 && this.headers.stamps.has("Main")) {
      diagnostics.warning(
        sources[sources.length - 1].name,
        "there is no procedure `MAIN`, so the program does nothing",
      );
    }

    const { code, stringsHaveLengths } = this;
    const sourceMap = new SourceMap();
    for (const [index, { span }] of code.entries()) if (span) sourceMap.add(Address.Code + index, 1, span);
    const procedures = [...this.procedures.values()];
    return { sources, code, procedures, entries, ...data, symbols: this.allSymbols(), sourceMap, stringsHaveLengths };
  }

  value(span: Span, fill: (value: number) => void): void {
    if (/^[\d-]|^\+\d/.test(textOf(span))) fill(this.literals.integer(span));
    else this.symbols.use(span, fill);
  }

  private item(item: Item): void {
    const { data, literals } = this;
    const { kind, span, operands } = item;
    const [first, second] = operands;
    switch (kind) {
      case "PROC":
      case "FUNC":
        this.stringsHaveLengths ||= kind === "FUNC";
        this.expectNoBody(span);
        this.body = new Body(this.defineProcedure(first, literals.count(second, LIMITS.dataBytes)), span, this);
        this.isAstray = false;
        break;
      case "PRIMDEF":
        this.expectNoBody(span);
        this.addPrimitiveCode(this.defineProcedure(first, 0, this.hostOf(first, second)), span);
        break;
      case "GLOVAR": {
        const bytes = literals.count(second, LIMITS.dataBytes);
        data.addVariable(this.defineSymbol(first, "variable", 0, plural(bytes, "byte")), bytes);
        break;
      }
      case "DEFINE":
        this.defineSymbol(first, "constant", data.align());
        break;
      case "STRING":
        data.addBytes(literals.bytes(first), span);
        break;
      case "WORD": {
        const address = data.addWords([0], span);
        this.value(first, (value) => data.setWord(address, value));
        break;
      }
      case "LONG":
      case "FLOAT":
      case "DOUBLE":
        data.addWords(literals.words(first, kind.toLowerCase() as Lowercase<typeof kind>), span);
        break;
      default:
        this.addToBody(item);
    }
  }

  private addToBody(item: Item): void {
    const name = item.kind === "instruction" ? item.operation.name : item.kind;
    if (this.body) {
      this.body.add(item);
    } else if (!this.isAstray) {
      const hint = "a procedure runs from `PROC NAME BYTES 0 0` to `END`";
      this.context.diagnostics.error(item.span, `${quote(name)} stands outside any procedure`, { hint });
      this.isAstray = true;
    }
    if (name === "END") this.closeBody();
  }

  private closeBody(): void {
    const { body } = this;
    this.body = undefined;
    if (!body) return;
    body.finish();
    const owner = body.procedure.name;
    for (const [name, { address }] of body.labels.definitions) this.labels.push({ name, owner, address });
  }

  /** @param intruder What stands where the `END` should be, if the file has not ended. */
  private expectNoBody(intruder: Span | undefined): void {
    if (!this.body) return;
    const { procedure, heading } = this.body;
    const message = `the procedure ${quote(procedure.name)} has no \`END\`${intruder ? " before here" : ""}`;
    const notes = intruder && [{ span: heading, message: "it begins here" }];
    this.context.diagnostics.error(intruder ?? heading, message, { notes });
    this.closeBody();
  }

  private defineSymbol(span: Span, kind: NameKind, address: number, detail?: string): Definition {
    if (span.start < span.end && !isSpelledAsSymbol(textOf(span))) {
      this.context.diagnostics.error(span, "a symbol cannot start with a digit or `-`");
    }
    return this.symbols.define(span, kind, address, detail);
  }

  private defineProcedure(span: Span, frameBytes: number, primitive?: Primitive): Procedure {
    if (this.procedures.size === LIMITS.procedures) {
      this.context.diagnostics.fatal(span, `the program has more than the limit of ${LIMITS.procedures} procedures`);
    }
    const procedure = this.addProcedure(textOf(span), this.headers.module, frameBytes, primitive);
    const detail = primitive?.summary ?? `${plural(frameBytes, "byte")} of locals`;
    this.defineSymbol(span, "function", procedure.address, detail);
    return procedure;
  }

  private addProcedure(name: string, module: string, frameBytes: number, primitive: Primitive | undefined): Procedure {
    const address = Address.Descriptors + this.procedures.size * Descriptor.Bytes;
    const entry = Address.Code + this.code.length;
    const procedure = { name, module, address, entry, frameBytes, primitive, stackInMemory: false, keepsResult: false };
    this.procedures.set(name, procedure);
    return procedure;
  }

  /** Its one instruction does the built-in's work and then returns. */
  private addPrimitiveCode(procedure: Procedure, span?: Span): Procedure {
    this.code.push(newInstruction(operationNamed("RETURN"), procedure, span));
    return procedure;
  }

  private hostOf(name: Span, host: Span): Primitive {
    const primitive = primitiveFor(textOf(name), textOf(host));
    if (primitive) return primitive;
    this.context.diagnostics.warning(host, `there is no built-in ${quote(textOf(host))}, so calling this is a fault`);
    return missingPrimitive(textOf(host));
  }

  private resolveSymbols(): void {
    const library = this.headers.stamps.has(LIBRARY_MODULE) ? new Map<string, Primitive>() : builtIns();
    const builtIn = (name: string): Procedure | undefined => {
      const primitive = library.get(name);
      return primitive && this.addPrimitiveCode(this.addProcedure(name, LIBRARY_MODULE, 0, primitive));
    };
    this.symbols.resolve({
      find: (name) => PREDEFINED.get(name) ?? (this.procedures.get(name) ?? builtIn(name))?.address,
      hintFor: (name, defined) => didYouMean(name, [...defined, ...library.keys(), ...PREDEFINED.keys()]),
    });
  }

  private entries(): Procedure[] {
    const { definitions } = this.symbols;
    const names = definitions.has("MAIN") ? ["MAIN"] : Array.from(this.headers.stamps.keys(), (it) => `${it}.%main`);
    return names.flatMap((name) => {
      const [definition, procedure] = [definitions.get(name), this.procedures.get(name)];
      if (definition && !procedure) {
        this.context.diagnostics.error(
          definition.span,
          `the program starts at ${quote(name)}, so it must be a procedure`,
        );
      }
      return procedure ?? [];
    });
  }

  /** A label whose name is a number, or is used elsewhere too, is known to tools as `PROCEDURE.LABEL`. */
  private allSymbols(): ProgramSymbol[] {
    const symbols: ProgramSymbol[] = [];
    for (const { name, entry } of this.procedures.values()) symbols.push({ name, address: entry, kind: "function" });
    for (const [name, { kind, address }] of this.symbols.definitions) {
      if (kind !== "function") symbols.push({ name, address, kind: "data" });
    }
    const uses = new Map<string, number>();
    for (const { name } of [...symbols, ...this.labels]) uses.set(name, (uses.get(name) ?? 0) + 1);
    for (const { name, owner, address } of this.labels) {
      const isClear = uses.get(name) === 1 && isSpelledAsSymbol(name);
      symbols.push({ name: isClear ? name : `${owner}.${name}`, address, kind: "label" });
    }
    return symbols;
  }
}
