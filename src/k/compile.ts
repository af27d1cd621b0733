import type { AssemblyContext } from "../model/language";
import { quote } from "../source/characters";
import { SourceFile } from "../source/source-file";
import { nearestWord } from "../source/suggest";
import type { FunctionSymbol } from "./check/tree";
import { Unit } from "./check/unit";
import type { CheckedProgram } from "./generate/link";
import { FLOAT_LIBRARY } from "./library";
import { Evaluator } from "./passes/evaluate";
import { Routines } from "./passes/routines";
import { Reporter } from "./reporter";
import { lex } from "./syntax/lex";
import { parse } from "./syntax/parse";

/** Runs every pass that can find a mistake in K, and throws the `Rejection` if one does. */
export function checkProgram(source: SourceFile, context: AssemblyContext): CheckedProgram {
  const { diagnostics } = context;
  const routines = new Routines();
  const unitOf = (file: SourceFile, reporter: Reporter): Unit => {
    const unit = new Unit(reporter, new Evaluator(routines, diagnostics));
    unit.declare(parse(lex(file, context, reporter), reporter));
    return unit;
  };
  const unit = unitOf(source, new Reporter(diagnostics, context.names));
  unit.checkAll();
  const entry = checkEntry(unit, source);
  diagnostics.rejectOnErrors();
  for (const symbol of unit.functions.values()) {
    if (symbol !== entry && !symbol.isBuiltIn) warnOfMissingReturn(symbol, routines, unit.reporter);
  }

  let floats: Unit | undefined;
  const floatFunction = (routine: string): FunctionSymbol => {
    floats ??= unitOf(new SourceFile("float.k", FLOAT_LIBRARY), new Reporter(diagnostics));
    return floats.functions.get(`__f64_${routine}`) as FunctionSymbol;
  };
  return { unit, entry: entry as FunctionSymbol, routines, floatFunction };
}

function checkEntry({ functions, reporter }: Unit, source: SourceFile): FunctionSymbol | undefined {
  const entry = functions.get("entry");
  if (entry) {
    const { parameters, result } = entry.signature();
    if (parameters.length > 0) reporter.error(parameters[0].name, "`entry` takes no parameters");
    if (result.kind !== "integer" && result.kind !== "void") {
      const message = `the result of \`entry\` is the exit status, so it is an integer or \`void\`, not ${quote(result.name)}`;
      reporter.error(entry.name, message);
    }
    return entry;
  }
  const meant = functions.get("main") ?? functions.get(nearestWord("entry", functions.keys()) ?? "");
  const hint = meant ? `rename ${quote(meant.name.text)} to \`entry\`` : "add `entry() : s32 { ... }`";
  reporter.undeclared(meant?.name ?? source.span(0, 0), "the program has no function `entry` to start at", { hint });
  return undefined;
}

function warnOfMissingReturn(symbol: FunctionSymbol, routines: Routines, reporter: Reporter): void {
  const { result } = symbol.signature();
  const body = symbol.body();
  // Most functions end in `return`, and an editor should not wait for those to be lowered.
  if (result.kind === "void" || body?.blocks.length || body?.statements.at(-1)?.kind === "return") return;
  const end = routines.get(symbol).code.find((step) => step.op === "return" && step.isImplied);
  if (!end?.span) return;
  const message = `${quote(symbol.name.text)} can reach its end without returning ${quote(result.name)}`;
  reporter.warning(end.span, message, { hint: "it then returns zero" });
}
