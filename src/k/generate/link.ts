import { entryOf } from "../../source/maps";
import type { FunctionSymbol, KasmBlock, Variable } from "../check/tree";
import type { Unit } from "../check/unit";
import type { FloatRoutine } from "../code/floats";
import type { Instruction, Routine } from "../code/instruction";
import { Inliner } from "../passes/inline";
import type { Routines } from "../passes/routines";
import { writeData } from "./data";
import { type Output, writeExit, writeFunction } from "./function";
import { type Labelled, Labels } from "./labels";
import { Listing } from "./listing";

/** A program that has no errors in its K. */
export interface CheckedProgram {
  readonly unit: Unit;
  readonly entry: FunctionSymbol;
  readonly routines: Routines;
  floatFunction(routine: FloatRoutine): FunctionSymbol;
}

export interface Linked {
  readonly listing: Listing;
  readonly labels: Labels;
  readonly globals: readonly Variable[];
  /** The functions with `kasm` blocks that are left out, since nothing uses them. */
  readonly unseen: readonly FunctionSymbol[];
}

/** Writes `entry`, the functions in `kept`, and all that they use. */
export function link(program: CheckedProgram, kept: readonly FunctionSymbol[] = []): Linked {
  const { unit, entry } = program;
  const declared = [...unit.functions.values()];
  const inliner = new Inliner(program.routines, unit.reporter);
  const used = new Map<FunctionSymbol, Routine>();
  const written = new Set<KasmBlock["span"]>();
  let isEntryCalled = false;
  const use = (symbol: FunctionSymbol): Routine => entryOf(used, symbol, () => inliner.expand(symbol));
  for (const symbol of [entry, ...kept]) use(symbol);
  for (const { code } of used.values()) {
    for (const step of code) {
      if (step.op === "kasm") written.add(step.block.span);
      for (const callee of calleesOf(step, program)) {
        isEntryCalled ||= callee === entry;
        use(callee);
      }
    }
  }

  const blocksOf = (symbol: FunctionSymbol): readonly KasmBlock[] => symbol.body()?.blocks ?? [];
  const places = new Map(unit.globals.flatMap(({ object, name }) => (object ? [[object, name] as const] : [])));
  const words = declared.flatMap(blocksOf).flatMap((block) => block.words.map(({ text }) => text));
  const labels = new Labels(new Set<Labelled>([...declared, ...places.keys()]), words);
  for (const object of places.keys()) labels.keepForDebugger(object);
  const output: Output = {
    listing: new Listing(),
    labels,
    reporter: unit.reporter,
    tables: new Map(),
    floatFunction: program.floatFunction,
    ownerOf: (block) => inliner.owners.get(block),
  };
  if (isEntryCalled) writeStart(entry, output);
  const ordered = new Set([
    entry,
    ...declared.filter((symbol) => used.has(symbol) && !symbol.isBuiltIn),
    ...used.keys(),
  ]);
  for (const symbol of ordered) writeFunction(symbol, use(symbol), symbol !== entry || isEntryCalled, output);
  writeData(output, places);
  const unseen = declared.filter((symbol) => blocksOf(symbol).some(({ span }) => !written.has(span)));
  return { listing: output.listing, labels, globals: unit.globals, unseen };
}

function calleesOf(step: Instruction, program: CheckedProgram): FunctionSymbol[] {
  if (step.op === "call") return [step.callee];
  if (step.op === "float") return [program.floatFunction(step.routine)];
  return step.op === "kasm" ? [...step.block.references.values()].filter((referent) => "body" in referent) : [];
}

/** Only an `entry` that is also called needs a caller of its own. Otherwise it stands first, and ends the program. */
function writeStart(entry: FunctionSymbol, { listing, labels }: Output): void {
  const emit = (mnemonic: string, ...operands: readonly (string | number)[]): void =>
    listing.instruction(mnemonic, operands, entry.name);
  listing.gap();
  emit("jal", labels.of(entry));
  emit("copy", "$a0", entry.signature().result.kind === "void" ? "$zero" : "$v0");
  writeExit({ emit });
}
