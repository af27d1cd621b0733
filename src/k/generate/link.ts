import { entryOf } from "../../source/maps";
import type { Span } from "../../source/source-file";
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

/** What a block defines with these holds for the blocks below it, in any function. */
const DEFINING_DIRECTIVE = /^\.(?:define|macro|include)$/i;

function blocksOf(symbol: FunctionSymbol): readonly KasmBlock[] {
  return symbol.isBuiltIn ? [] : (symbol.body()?.blocks ?? []);
}

function wordsOf(symbol: FunctionSymbol): string[] {
  return blocksOf(symbol).flatMap(({ words }) => words.map(({ text }) => text));
}

/** Writes `entry`, the functions in `kept`, and all that they use. */
export function link(program: CheckedProgram, kept: readonly FunctionSymbol[] = []): Linked {
  const { unit, entry } = program;
  const { reporter, globals } = unit;
  const declared = [...unit.functions.values()];
  const definers = declared.filter((symbol) => wordsOf(symbol).some((word) => DEFINING_DIRECTIVE.test(word)));
  const inliner = new Inliner(program.routines, reporter);
  const { used, called, blocks } = findUsed([entry, ...definers, ...kept], inliner, program);

  const places = new Map(globals.flatMap(({ object, name }) => (object ? [[object, name] as const] : [])));
  const labels = new Labels(new Set<Labelled>([...declared, ...places.keys()]), declared.flatMap(wordsOf));
  for (const object of places.keys()) labels.keepForDebugger(object);
  const listing = new Listing();
  const ownerOf: Output["ownerOf"] = (block) => inliner.owners.get(block);
  const output: Output = {
    listing,
    labels,
    reporter,
    tables: new Map(),
    floatFunction: program.floatFunction,
    ownerOf,
  };

  const needsStart = called.has(entry) || definers.some((symbol) => symbol !== entry);
  if (needsStart) writeStart(entry, output);
  const own = declared.filter(({ isBuiltIn }) => !isBuiltIn);
  for (const symbol of new Set([...(needsStart ? [] : [entry]), ...own, ...used.keys()])) {
    const routine = used.get(symbol);
    if (routine) writeFunction(symbol, routine, symbol !== entry || needsStart, output);
  }
  writeData(output, places);
  const unseen = declared.filter((symbol) => blocksOf(symbol).some(({ span }) => !blocks.has(span)));
  return { listing, labels, globals, unseen };
}

interface Use {
  readonly used: Map<FunctionSymbol, Routine>;
  readonly called: Set<FunctionSymbol>;
  /** The `kasm` blocks that are in the code, in their own function or inlined. */
  readonly blocks: Set<Span>;
}

function findUsed(roots: readonly FunctionSymbol[], inliner: Inliner, program: CheckedProgram): Use {
  const found: Use = { used: new Map(), called: new Set(), blocks: new Set() };
  const use = (symbol: FunctionSymbol): Routine => entryOf(found.used, symbol, () => inliner.expand(symbol));
  for (const symbol of roots) use(symbol);
  for (const { code } of found.used.values()) {
    for (const step of code) {
      if (step.op === "kasm") found.blocks.add(step.block.span);
      for (const callee of calleesOf(step, program)) {
        found.called.add(callee);
        use(callee);
      }
    }
  }
  return found;
}

function calleesOf(step: Instruction, program: CheckedProgram): FunctionSymbol[] {
  if (step.op === "call") return [step.callee];
  if (step.op === "float") return [program.floatFunction(step.routine)];
  return step.op === "kasm" ? [...step.block.references.values()].filter((referent) => "body" in referent) : [];
}

/** Calls an `entry` that cannot simply stand first and end the program itself. */
function writeStart(entry: FunctionSymbol, { listing, labels }: Output): void {
  const emit = (mnemonic: string, ...operands: readonly (string | number)[]): void =>
    listing.instruction(mnemonic, operands, entry.name);
  listing.gap();
  emit("jal", labels.of(entry));
  emit("copy", "$a0", entry.signature().result.kind === "void" ? "$zero" : "$v0");
  writeExit({ emit });
}
