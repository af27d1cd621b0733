import { kasm } from "../machines/kasm";
import { type Assembly, assemble } from "../machines/kasm/assemble";
import { KasmProgram } from "../machines/kasm/program";
import type { Cpu } from "../model/cpu";
import type { CompilerInfo } from "../model/debug-info";
import type { AssemblyContext } from "../model/language";
import type { BootSettings, Program, ProgramSymbol, System } from "../model/program";
import { SourceMap } from "../model/source-map";
import { type Diagnostic, Diagnostics, Rejection } from "../source/diagnostics";
import { entryOf } from "../source/maps";
import { withoutExtension } from "../source/paths";
import { lineOf, SourceFile, type Span } from "../source/source-file";
import type { StaticObject } from "./check/tree";
import { checkProgram } from "./compile";
import { nameOf } from "./generate/labels";
import { type CheckedProgram, type Linked, link } from "./generate/link";
import type { Line } from "./generate/listing";
import { variablesAt } from "./variables";

export function compile(source: SourceFile, context: AssemblyContext): Program {
  return generate(source, checkProgram(source, context), context);
}

/** Only the assembler can find the mistakes in a `kasm` block. */
export function check(source: SourceFile, context: AssemblyContext): void {
  const program = checkProgram(source, context);
  const functions = [...program.unit.functions.values()];
  if (functions.some((symbol) => !symbol.isBuiltIn && symbol.body()?.blocks.length)) generate(source, program, context);
}

function generate(source: SourceFile, program: CheckedProgram, context: AssemblyContext): Program {
  const linked = link(program);
  context.diagnostics.rejectOnErrors();
  // A mistake in a `kasm` block counts even if its function is left out.
  if (linked.unseen.length > 0)
    new Translation(source, link(program, linked.unseen)).assemble({ ...context, print: () => {} }, false);
  const translation = new Translation(source, linked);
  return new KProgram(source.name, translation, translation.assemble(context, true));
}

/** The KASM text, and the way back from it to K. */
class Translation {
  readonly file: SourceFile;
  private readonly includedFiles = new Map<SourceFile, SourceFile>();

  constructor(
    private readonly source: SourceFile,
    readonly linked: Linked,
  ) {
    // Not the name of a real file, which a block might include.
    const name = `${withoutExtension(source.name)} (compiled)${kasm.sourceExtension}`;
    this.file = new SourceFile(name, linked.listing.text());
  }

  assemble(context: AssemblyContext, keepsWarnings: boolean): Assembly {
    const diagnostics = new Diagnostics();
    try {
      const assembly = assemble(this.file, { ...context, diagnostics, quirks: false, names: undefined });
      if (keepsWarnings) this.report(diagnostics.sorted(), context.diagnostics);
      return assembly;
    } catch (error) {
      if (error instanceof Rejection) this.report(error.diagnostics, context.diagnostics);
      context.diagnostics.rejectOnErrors();
      throw error;
    }
  }

  lineAt(span: Span | undefined): Line | undefined {
    return span?.file === this.file ? this.linked.listing.lines[lineOf(span) - 1] : undefined;
  }

  /** Undefined for built-in code. */
  inSource(span: Span): Span | undefined {
    const { file, start, end } = span;
    if (file !== this.file) {
      const from = file.includedFrom && this.inSource(file.includedFrom);
      return entryOf(this.includedFiles, file, () => new SourceFile(file.name, file.text, from)).span(start, end);
    }
    const { span: origin, isVerbatim } = this.lineAt(span) ?? {};
    if (!origin || !isVerbatim) return origin;
    const first = origin.start + file.position(start).column - 1;
    return origin.file.span(first, first + end - start);
  }

  private report(found: readonly Diagnostic[], diagnostics: Diagnostics): void {
    const said = new Set<string>();
    for (const { severity, place: generated, message, hint, notes: generatedNotes = [] } of found) {
      const span = typeof generated === "string" ? undefined : this.inSource(generated);
      // Each copy of an inline function makes the same mistake.
      const key = `${span?.file.name}:${span?.start}:${message}`;
      if (said.has(key)) continue;
      said.add(key);
      const notes = generatedNotes.flatMap((note) => {
        const moved = this.inSource(note.span);
        return moved ? [{ ...note, span: moved }] : [];
      });
      diagnostics[severity](span ?? this.source.name, message, { hint, notes });
    }
  }
}

/** A KASM program that speaks of its K source. */
class KProgram extends KasmProgram {
  override readonly symbols: readonly ProgramSymbol[];
  override readonly sourceMap = new SourceMap();
  readonly compiled: CompilerInfo;

  constructor(name: string, translation: Translation, assembly: Assembly) {
    super(kasm, name, assembly);
    const { labels, globals } = translation.linked;
    for (const { address, size, span } of assembly.sourceMap.entries()) {
      const origin = translation.inSource(span);
      if (origin) this.sourceMap.add(address, size, origin);
    }
    const addresses = new Map(assembly.symbols.map((symbol) => [symbol.name, symbol.address]));
    const addressOf = (object: StaticObject): number | undefined => addresses.get(labels.given.get(object) ?? "");
    const globalObjects = new Set(globals.map(({ object }) => object));
    this.symbols = Array.from(labels.given, ([thing, label]): ProgramSymbol => {
      const kind = "role" in thing ? "data" : "function";
      const keepsName = !("role" in thing) || globalObjects.has(thing);
      return { name: keepsName ? nameOf(thing) : label, address: addresses.get(label) ?? 0, kind };
    }).sort((a, b) => a.address - b.address);
    const frameAt = (address: number): Line["frame"] => translation.lineAt(assembly.sourceMap.spanAt(address))?.frame;
    this.compiled = {
      assembly: { file: translation.file, sourceMap: assembly.sourceMap },
      variables: (cpu, level) => variablesAt(cpu, level, { globals, frameAt, addressOf }),
    };
  }

  /** The generated code needs the signed comparisons that quirks would take away. */
  override boot(cpu: Cpu, settings: BootSettings): System {
    return super.boot(cpu, { ...settings, quirks: false });
  }

  override remarksAt(): readonly string[] {
    return [];
  }
}
