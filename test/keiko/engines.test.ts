import fc from "fast-check";
import { expect, test } from "vitest";
import { runOn } from "../support/execution";
import { checkProperty } from "../support/properties";
import { keikoChoices, keikoProgram, writeProgram } from "./random-programs";
import { load, problemsOf, run } from "./support";

test("random programs end in the same state on every engine", () => {
  const endings = new Set();
  checkProperty(
    fc.property(keikoProgram, fc.oneof(fc.constant(6000), fc.integer({ min: 1, max: 300 })), (source, maxSteps) => {
      endings.add(run(source, { maxSteps }).stop.kind);
    }),
    60,
  );
  expect([...endings].sort()).toEqual(["exit", "fault", "paused"]);
});

test("a program prints the same whether its stacks are in registers or in memory", () => {
  checkProperty(
    fc.property(keikoChoices, (choices) => {
      const [plain, forced] = ["POP 0", "LOCAL 12 / CONST 0 / FLEXCOPY"].map((prologue) => {
        // Copying no bytes moves the stack to memory. The copy's address is stored in a word that is not used.
        const source = writeProgram(choices, { prologue });
        expect(problemsOf(source)).toEqual([]);
        const { execution, state } = runOn(load(source), { engine: "interpreter" });
        const inMemory = execution.program.image.procedures.filter((it) => it.stackInMemory).length;
        execution.dispose();
        return { inMemory, result: [state.stop.kind, state.stdout] };
      });
      expect([plain.inMemory, forced.inMemory]).toEqual([0, 4]);
      expect(forced.result).toEqual(plain.result);
      expect(plain.result[0]).toBe("exit");
    }),
    60,
  );
});

test("one or two bytes of a float can be stored", () => {
  const body =
    "FCONST 0.1 / LDLF -4 / FPLUS / DUP 0 / STLC -8 / STLS -6 / LDLW -8 / CONST 0 / GLOBAL lib.print_num / PCALL 1";
  const source = `MODULE Main 0 0 / ENDHDR / PROC MAIN 8 0 0 / ${body} / RETURN / END`.replaceAll(" / ", "\n");
  expect(run(source).stdout).toBe(String(0xcccd00cd | 0));
});
