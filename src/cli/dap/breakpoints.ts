import type { DebugProtocol } from "@vscode/debugprotocol";
import { array, boolean, object, optional, string } from "valibot";
import { UsageError } from "../../load/usage-error";
import { hex } from "../../source/characters";
import type { Breakpoint, Watchpoint } from "../../tools/debug/breakpoints";
import { addressesOfLine, instructionAddress } from "../../tools/debug/locations";
import { addressOf, integerType, memoryDatum, placeOf, scalarOf } from "../../tools/debug/values";
import { levelOf, SOURCE } from "./control";
import type { BreakpointGroup, Debuggee } from "./debuggee";
import { addressFrom } from "./memory";
import { COUNT, type Handler, handler, WHOLE } from "./requests";
import { childNamed } from "./variables";

export const EXCEPTION_FILTERS: DebugProtocol.ExceptionBreakpointsFilter[] = [
  { filter: "exit", label: "Program exit", description: "Stop when the program ends, so that you can still go back" },
];

const condition = optional(string());

/** Puts new breakpoints in place of a group's old ones. Each that cannot be set says why. */
function replace<Wanted extends { condition?: string | undefined }>(
  { session, sources, groups, settings }: Debuggee,
  group: BreakpointGroup,
  wanted: readonly Wanted[],
  add: (one: Wanted, condition: string | undefined) => Breakpoint | Watchpoint,
): { breakpoints: DebugProtocol.Breakpoint[] } {
  for (const id of groups.get(group) ?? []) session.breakpoints.remove(id);
  const ids: number[] = [];
  groups.set(group, ids);
  const breakpoints = wanted.map((one): DebugProtocol.Breakpoint => {
    try {
      if (settings.noDebug) throw new UsageError("the program is running without debugging");
      const point = add(one, one.condition?.trim() || undefined);
      ids.push(point.id);
      if (point.kind === "watchpoint") return { id: point.id, verified: true };
      const [address] = point.addresses;
      const stretch = session.lines.at(address);
      const { source, line } = stretch ? sources.place(stretch) : { source: undefined, line: undefined };
      return { id: point.id, verified: true, source, line, instructionReference: hex(address) };
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      return { verified: false, reason: "failed", message: error.message };
    }
  });
  return { breakpoints };
}

export const BREAKPOINTS: Record<string, Handler<Debuggee>> = {
  setBreakpoints: handler(
    object({
      source: SOURCE,
      breakpoints: optional(array(object({ line: COUNT, condition }))),
      lines: optional(array(COUNT), []),
    }),
    (debuggee: Debuggee, { source, breakpoints, lines }) => {
      const { session, sources } = debuggee;
      const file = sources.find(source);
      const wanted = breakpoints ?? lines.map((line) => ({ line, condition: undefined }));
      return replace(debuggee, `file ${file?.name ?? ""}`, wanted, ({ line }, condition) => {
        if (!file) throw new UsageError("this file is not part of the program");
        return session.breakpoints.add(
          addressesOfLine(session.lines, { file, line: sources.lineFromEditor(line) }),
          condition,
        );
      });
    },
  ),

  setFunctionBreakpoints: handler(
    object({ breakpoints: array(object({ name: string(), condition })) }),
    (debuggee: Debuggee, { breakpoints }) =>
      replace(debuggee, "function breakpoint", breakpoints, ({ name }, condition) =>
        debuggee.session.breakpoints.add(debuggee.session.locate(name), condition),
      ),
  ),

  setInstructionBreakpoints: handler(
    object({ breakpoints: array(object({ instructionReference: string(), offset: optional(WHOLE, 0), condition })) }),
    (debuggee: Debuggee, { breakpoints }) =>
      replace(debuggee, "instruction breakpoint", breakpoints, ({ instructionReference, offset }, condition) => {
        const { session } = debuggee;
        return session.breakpoints.add(
          [instructionAddress(session.scope(), addressFrom(instructionReference) + offset)],
          condition,
        );
      }),
  ),

  setExceptionBreakpoints: handler(
    object({ filters: optional(array(string()), []) }),
    (debuggee: Debuggee, { filters }) => {
      debuggee.stopsAtExit = filters.includes("exit");
      return {};
    },
  ),

  dataBreakpointInfo: handler(
    object({
      name: string(),
      variablesReference: optional(COUNT),
      frameId: optional(COUNT),
      asAddress: optional(boolean()),
      bytes: optional(COUNT),
    }),
    (debuggee: Debuggee, { name, variablesReference, frameId, asAddress, bytes }) => {
      const scope = debuggee.session.scope(levelOf(frameId));
      const child = variablesReference ? childNamed(debuggee, variablesReference, name) : undefined;
      let datum = child?.datum ?? scope.evaluate(name);
      if (asAddress) {
        const length = bytes || scope.word.bytes;
        const type =
          length <= 8
            ? integerType(length, false)
            : ({
                kind: "array",
                name: `u8[${length}]`,
                bytes: length,
                length,
                element: integerType(1, false),
              } as const);
        datum = memoryDatum(type, addressOf(scalarOf(scope.cpu, datum)));
      }
      if (child && !placeOf(datum))
        return { dataId: null, description: `${name} has no place in memory or a register` };
      const text = child?.expression ?? name;
      return {
        dataId: String(debuggee.watchable.push({ text, datum }) - 1),
        description: text,
        accessTypes: ["write"],
      };
    },
  ),

  setDataBreakpoints: handler(
    object({ breakpoints: array(object({ dataId: string(), accessType: optional(string(), "write"), condition })) }),
    (debuggee: Debuggee, { breakpoints }) =>
      replace(debuggee, "data breakpoint", breakpoints, ({ dataId, accessType }, condition) => {
        const subject = debuggee.watchable[Number(dataId)];
        if (!subject) throw new UsageError("this data breakpoint is from another session");
        if (accessType !== "write") throw new UsageError("only writes can be watched");
        return debuggee.session.breakpoints.watch(subject.text, subject.datum, condition);
      }),
  ),
};
