import type { Cpu } from "../../model/cpu";
import { programCounterView, type RegisterView, viewOf } from "../../model/machine";
import { contentOf, evaluationStack, type StackWord, stackPointer } from "./frames";
import { instructionAt } from "./image";
import { BP, RESULT, SLOTS, SP, STATIC_LINK } from "./registers";
import { pokeWords } from "./services";
import type { Environment } from "./step";

/** Where the stack is depends on the program, which a view is not told. */
const runs = new WeakMap<Cpu, Environment>();

export function showThroughViews(run: Environment): void {
  runs.set(run.cpu, run);
}

function runOf(cpu: Cpu): Environment {
  return runs.get(cpu) as Environment;
}

const stackPointerView: RegisterView = {
  name: "sp",
  bits: 32,
  role: "stack",
  holders: [SP, BP],
  read: (cpu) => BigInt(stackPointer(runOf(cpu))),
  write(cpu, value) {
    const run = runOf(cpu);
    const change = Number(BigInt.asUintN(32, value)) - stackPointer(run);
    if (!instructionAt(run.image, cpu.pc)?.procedure.stackInMemory) return change === 0;
    cpu.set(SP, cpu.get(SP) + change);
    return true;
  },
};

function topWord(cpu: Cpu): StackWord | undefined {
  return evaluationStack(runOf(cpu), 1)[0];
}

/** The top of the evaluation stack, or 0 if that is empty. */
const topView: RegisterView = {
  name: "tos",
  bits: 32,
  holders: [...SLOTS, ...RESULT],
  read(cpu) {
    const word = topWord(cpu);
    return BigInt(word ? contentOf(cpu, word) : 0);
  },
  write(cpu, value) {
    const word = topWord(cpu);
    const bits = Number(BigInt.asUintN(32, value));
    if (word?.holder) cpu.set(word.holder, bits);
    else if (word) pokeWords(cpu, word.address, [bits]);
    return word !== undefined;
  },
};

export const REGISTER_VIEWS: readonly RegisterView[] = [
  programCounterView("pc"),
  viewOf(BP, { role: "frame", aliases: ["fp"] }),
  stackPointerView,
  viewOf(STATIC_LINK),
  topView,
];
