import { InvalidatedEvent } from "@vscode/debugadapter";
import type { DebugProtocol } from "@vscode/debugprotocol";
import { boolean, object, optional, string } from "valibot";
import { UsageError } from "../../load/usage-error";
import type { Variable } from "../../model/debug-info";
import { hex, quote } from "../../source/characters";
import type { Scope } from "../../tools/debug/scope";
import { partsOf, showDatum } from "../../tools/debug/show";
import { type Datum, registerDatum, scalarOf, slotDatum } from "../../tools/debug/values";
import { levelOf } from "./control";
import type { Debuggee } from "./debuggee";
import { COUNT, type Handler, handler } from "./requests";

export interface Child {
  readonly name: string;
  readonly expression: string;
  readonly datum: Datum;
}

/** Something that the editor can expand. */
export type Container =
  | { readonly level: number; children(start: number, count: number): Child[] }
  | { readonly rows: DebugProtocol.Variable[] };

const MOST_CHILDREN = 10_000;
const STACK_SLOTS = 512;

export const FORMAT = optional(object({ hex: optional(boolean()) }));

function listing(level: number, all: readonly Child[]): Container {
  return { level, children: (start, count) => all.slice(start, start + count) };
}

/** A variable that an inner one hides is left out, since it has no name here. */
function variablesOf(scope: Scope, isWanted: (variable: Variable) => boolean): Child[] {
  const visible = new Map(scope.variables.toReversed().map((variable) => [variable.name, variable]));
  return scope.variables
    .filter((variable) => visible.get(variable.name) === variable && isWanted(variable))
    .map((variable) => ({ name: variable.name, expression: variable.name, datum: scope.variable(variable) }));
}

function registersOf(scope: Scope): Child[] {
  const registers = scope.execution.program.machine.registers.map((view) => ({
    name: view.name,
    expression: /^\w/.test(view.name) ? `$${view.name}` : view.name,
    datum: registerDatum(view),
  }));
  return [...registers, { name: "$step", expression: "$step", datum: scope.lookUp("$step") }];
}

function stackOf({ execution, level }: Scope): Child[] {
  return (execution.system.stackSlots?.(STACK_SLOTS) ?? [])
    .filter((slot) => slot.level === level)
    .map((slot) => ({
      name: `${hex(slot.address)} ${slot.role}`,
      expression: slot.value === undefined ? `*(s${slot.bytes * 8}*)${hex(slot.address)}` : String(slot.value),
      datum: slotDatum(slot),
    }));
}

function scopesOf({ session, containers }: Debuggee, level: number): DebugProtocol.Scope[] {
  const scope = session.scope(level);
  const { program, system } = session.execution;
  const entry = (name: string, container: Container, presentationHint?: string): DebugProtocol.Scope => ({
    name,
    variablesReference: containers.create(container),
    expensive: false,
    presentationHint,
  });
  const variables = (isGlobal: boolean): Container =>
    listing(
      level,
      variablesOf(scope, ({ role }) => (role === "global") === isGlobal),
    );
  return [
    ...(program.compiled ? [entry("Locals", variables(false), "locals"), entry("Globals", variables(true))] : []),
    entry("Registers", listing(level, registersOf(scope)), "registers"),
    ...(system.stackSlots ? [entry("Stack", listing(level, stackOf(scope)))] : []),
    ...(system.stateTables?.() ?? []).map(({ name, columns, rows }) =>
      entry(name[0].toUpperCase() + name.slice(1), {
        rows: rows.map(([first, ...rest]) => ({
          name: first,
          value: rest.map((cell, at) => `${columns[at + 1]}: ${cell}`).join(", "),
          variablesReference: 0,
        })),
      }),
    ),
  ];
}

/** What a value opens into: its parts, or what it points to. */
function insideOf(scope: Scope, { expression, datum }: Child): Container | undefined {
  const { type, source } = datum;
  const { level } = scope;
  if (source.kind === "unavailable") return undefined;
  if (type.kind === "array" || type.kind === "record") {
    const whole = /^[\w$.[\]]+$/.test(expression) ? expression : `(${expression})`;
    const children = (start: number, count: number): Child[] =>
      partsOf(scope, datum, start, count).map((part) => ({
        name: part.suffix.replace(/^\./, ""),
        expression: whole + part.suffix,
        datum: part.datum,
      }));
    return { level, children };
  }
  if (type.kind !== "pointer" || type.target().kind === "void" || !addressIn(scope, datum)) return undefined;
  const target = { name: "*", expression: `*(${expression})`, datum: scope.element(datum) };
  return target.datum.type.kind === "record" ? insideOf(scope, { ...target, expression }) : listing(level, [target]);
}

/** The memory to show for a value: where it is if it is large, and otherwise where it points, if anywhere. */
function addressIn({ cpu }: Scope, datum: Datum): number | undefined {
  const { type, source } = datum;
  if (source.kind === "unavailable" || (source.kind === "memory" && !cpu.memory.peek(source.address, type.bytes)))
    return undefined;
  if (type.kind !== "pointer" && source.kind === "memory") return source.address;
  if (type.kind !== "pointer" && type.kind !== "integer") return undefined;
  const address = Number(BigInt.asUintN(32, BigInt(scalarOf(cpu, datum))));
  return cpu.memory.peek(address, 1) ? address : undefined;
}

export function present(
  { session, containers }: Debuggee,
  level: number,
  child: Child,
  asHex = false,
): DebugProtocol.Variable {
  const scope = session.scope(level);
  const { name, expression, datum } = child;
  const inside = insideOf(scope, child);
  const address = addressIn(scope, datum);
  return {
    name,
    evaluateName: expression,
    value: showDatum(scope, datum, asHex ? "x" : undefined),
    type: datum.type.name,
    variablesReference: inside ? containers.create(inside) : 0,
    indexedVariables: datum.type.kind === "array" ? datum.type.length : undefined,
    memoryReference: address === undefined ? undefined : hex(address),
  };
}

function containerOf({ containers }: Debuggee, reference: number): Container {
  const container: Container | undefined = containers.get(reference);
  if (!container) throw new UsageError("those variables are from before the last move");
  return container;
}

export function childNamed(debuggee: Debuggee, reference: number, name: string): Child & { level: number } {
  const container = containerOf(debuggee, reference);
  if ("rows" in container) throw new UsageError("this table can only be read");
  const index = /^\[(\d+)]$/.exec(name)?.[1];
  const candidates = index === undefined ? container.children(0, MOST_CHILDREN) : container.children(Number(index), 1);
  const child = candidates.find((candidate) => candidate.name === name);
  if (!child) throw new UsageError(`there is no ${quote(name)} here`);
  return { ...child, level: container.level };
}

/** The editor offers the old value for editing, so what was shown after the number may come back with it. */
async function assign(debuggee: Debuggee, level: number, child: Child, text: string): Promise<DebugProtocol.Variable> {
  refuseWhileRunning(debuggee);
  await debuggee.session.assign(child.datum, text.replace(/(?<=\d) (\(0x[\da-f]+\)|'.+'|".*"(\.{3})?)$/, ""), level);
  setImmediate(() => debuggee.send(new InvalidatedEvent(["stacks", "variables"])));
  return present(debuggee, level, child);
}

export function refuseWhileRunning({ session }: Debuggee): void {
  if (session.isBusy) throw new UsageError("the program is running", "pause it first");
}

export function childFor({ session }: Debuggee, level: number, expression: string): Child {
  return { name: expression, expression, datum: session.scope(level).evaluate(expression) };
}

export const VARIABLES: Record<string, Handler<Debuggee>> = {
  scopes: handler(object({ frameId: COUNT }), (debuggee: Debuggee, { frameId }) => ({
    scopes: scopesOf(debuggee, levelOf(frameId)),
  })),

  variables: handler(
    object({
      variablesReference: COUNT,
      filter: optional(string()),
      start: optional(COUNT, 0),
      count: optional(COUNT, 0),
      format: FORMAT,
    }),
    (debuggee: Debuggee, { variablesReference, filter, start, count, format }) => {
      const container = containerOf(debuggee, variablesReference);
      if ("rows" in container) return { variables: container.rows };
      const children = container
        .children(start, Math.min(count || MOST_CHILDREN, MOST_CHILDREN))
        .filter(({ name }) => filter === undefined || /^\[\d/.test(name) === (filter === "indexed"));
      return { variables: children.map((child) => present(debuggee, container.level, child, format?.hex)) };
    },
  ),

  setVariable: handler(
    object({ variablesReference: COUNT, name: string(), value: string() }),
    (debuggee: Debuggee, { variablesReference, name, value }) => {
      const child = childNamed(debuggee, variablesReference, name);
      return assign(debuggee, child.level, child, value);
    },
  ),

  setExpression: handler(
    object({ expression: string(), value: string(), frameId: optional(COUNT) }),
    (debuggee: Debuggee, { expression, value, frameId }) =>
      assign(debuggee, levelOf(frameId), childFor(debuggee, levelOf(frameId), expression), value),
  ),
};
