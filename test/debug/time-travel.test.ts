import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bytesOfBits, writePlace } from "../../src/tools/debug/places";
import { start } from "../support/execution";
import { checkProperty } from "../support/properties";
import { build, RANDOM_PROGRAMS, someRegister } from "./random-programs";
import { openSession, wholeState } from "./support";

const INPUT = "12 -3 7\n45 x\n2.5 99\nlast line";

const choices = fc.record({
  engine: fc.constantFrom("auto", "jit"),
  // Either every slice is saved, or none is.
  checkpointMilliseconds: fc.constantFrom(0, 1e9),
  historyBytes: fc.constantFrom(2 ** 19, 2 ** 27),
  pieceLength: fc.integer({ min: 1, max: 9 }),
});
const hops = fc.array(fc.oneof(fc.nat(8), fc.nat(600)), { minLength: 3, maxLength: 6 });
const picks = fc.array(fc.nat(), { minLength: 4, maxLength: 6 });

/** Its input is typed a piece at a time, and only when the program waits for it. */
function typedSession(program, { pieceLength, ...settings }) {
  let typed = 0;
  const onInputWanted = () => {
    if (typed >= INPUT.length) return opened.session.endInput();
    opened.session.provideInput(INPUT.slice(typed, typed + pieceLength));
    typed += pieceLength;
  };
  const opened = openSession(program, { ...settings, onInputWanted });
  return opened;
}

/** The states after each hop forwards from the present, the present included. */
async function hopForwards(session, lengths) {
  const states = [wholeState(session.execution)];
  for (const count of lengths) {
    await session.move({ kind: "stepi", count });
    states.push(wholeState(session.execution));
  }
  return states;
}

async function expectRevisits(session, states, order) {
  for (const state of order.map((pick) => states[pick % states.length])) {
    const count = session.step - state.steps;
    const isOdd = count > 0 && count % 2 === 1;
    await session.move(isOdd ? { kind: "stepi", count, reverse: true } : { kind: "goto", step: state.steps });
    expect(wholeState(session.execution)).toEqual(state);
  }
}

describe.each(Object.entries(RANDOM_PROGRAMS))("%s", (_, programs) => {
  test("going forwards and back restores the whole state, and repeats no output", async () => {
    const property = fc.asyncProperty(programs, choices, hops, picks, async (random, settings, lengths, order) => {
      const program = build(random);
      const { session, seen } = typedSession(program, settings);
      const states = await hopForwards(session, lengths);
      const { output } = seen;
      await expectRevisits(session, states, order);
      expect(seen.output).toBe(output);

      const plain = start(program, { input: INPUT, engine: "interpreter" });
      plain.execution.run(states.at(-1).steps);
      expect(wholeState(plain.execution)).toEqual(states.at(-1));
      plain.execution.dispose();
      await session.dispose();
    });
    await checkProperty(property, 10);
  });

  test("an edit starts a future that is replayed like any other, with none of the input lost", async () => {
    const edits = fc.record({ at: fc.nat(), register: fc.nat(9), bits: fc.bigInt(0n, 40n) });
    const property = fc.asyncProperty(
      programs,
      choices,
      hops,
      picks,
      edits,
      async (random, settings, lengths, order, edit) => {
        const program = build(random);
        const { session } = typedSession(program, settings);
        const old = await hopForwards(session, lengths);
        const { steps } = old[edit.at % old.length];
        await session.move({ kind: "goto", step: steps });
        const view = someRegister(program, edit.register);
        const [place, bytes] = [{ kind: "register", view }, bytesOfBits(edit.bits, view.bits / 8)];
        // The program may have ended, or the register may be one that cannot be set.
        const isEdited = await session.edit(place, bytes).then(
          () => true,
          () => false,
        );
        const states = [...old.filter((state) => state.steps < steps), ...(await hopForwards(session, lengths))];
        await expectRevisits(session, states, order);

        const plain = start(program, { input: INPUT, engine: "interpreter" });
        plain.execution.run(steps);
        if (isEdited) writePlace(plain.execution.cpu, place, bytes);
        plain.execution.run(states.at(-1).steps - steps);
        expect(wholeState(plain.execution)).toEqual(states.at(-1));
        plain.execution.dispose();
        await session.dispose();
      },
    );
    await checkProperty(property, 6);
  });
});
