import type { Finding } from "../../model/check-rules";
import type { ObservedStep, Observer } from "../../model/observer";
import { plural, quote } from "../../source/characters";
import { effectOf } from "./flow";
import { stackPointer } from "./frames";
import { Head, type Instruction, instructionAt } from "./image";
import { localUseAt } from "./locals";
import { BP } from "./registers";
import type { Environment } from "./step";

/** Holds a program to its frames: the evaluation stack and the locals must stay apart, and the head must stay whole. */
export function conventions(run: Environment, report: (finding: Finding) => void): Observer {
  /** The call depth of a procedure whose stack has underflowed. It stays short from then on, which is no news. */
  let shortAt = Infinity;
  return {
    beforeChanges(step) {
      const { address } = step;
      const { depth } = run.cpu;
      const instruction = instructionAt(run.image, address);
      if (depth < shortAt) shortAt = Infinity;
      if (!instruction || instruction.procedure.primitive || depth === shortAt) return;
      // In any other procedure the analysis has ruled these two out.
      const { stackInMemory } = instruction.procedure;
      const short = stackInMemory ? underflow(run, instruction) : undefined;
      const stray = stackInMemory ? localOutsideFrame(run, address, instruction) : undefined;
      if (short) shortAt = depth;
      const mistake = short ?? stray ?? storeToHead(run, step);
      if (mistake) report({ ...mistake, address });
    },
  };
}

type Mistake = Omit<Finding, "address">;

function underflow(run: Environment, instruction: Instruction): Mistake | undefined {
  const { procedure, operation } = instruction;
  const depth = (run.cpu.get(BP) - procedure.frameBytes - stackPointer(run)) / 4;
  const { needs } = effectOf(instruction);
  if (needs <= depth) return undefined;
  const victim = procedure.frameBytes > 0 ? "locals" : "frame head";
  return {
    code: "stack-underflow",
    message: `the stack runs into the ${victim} of ${quote(procedure.name)}: ${quote(operation.name)} needs ${plural(needs, "word")}, but the stack has ${depth}`,
    hint: "the next push will overwrite what lies there",
  };
}

function localOutsideFrame({ image }: Environment, address: number, { procedure }: Instruction): Mistake | undefined {
  const use = localUseAt(image, address);
  if (!use || use.offset >= -procedure.frameBytes) return undefined;
  return {
    code: "local-outside-frame",
    message: `the local at offset ${use.offset} lies in the evaluation stack: ${quote(procedure.name)} has ${plural(procedure.frameBytes, "byte")} of locals`,
    hint: `the frame needs at least ${-use.offset} bytes`,
  };
}

function storeToHead(run: Environment, { ending, bitsOf }: ObservedStep): Mistake | undefined {
  const base = run.cpu.get(BP);
  if (ending.kind !== "commit") return undefined;
  const hit = ending.stores
    .map(({ address, bytes }) => ({ offset: Number(bitsOf(address)) - base, bytes }))
    .find(({ offset, bytes }) => offset < Head.Bytes && offset + bytes > 0);
  return (
    hit && {
      code: "frame-head-overwritten",
      message: `this overwrites the frame head, at offset ${hit.offset} from bp`,
      hint: "`RETURN` needs the head; is an index past the end of a local array?",
    }
  );
}
