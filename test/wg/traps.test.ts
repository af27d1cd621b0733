import { describe, expect, test } from "vitest";
import { TRAPS } from "../../src/machines/wg/traps";
import { expectSameMemory, memoryOf, start, visibleState } from "../support/execution";
import { assembleWg, printed, run, show, withMain } from "./support";

const PAGE = 4096;
const repeat = (count, body, name = "again") =>
  `set [counter] ${count} / ${name}: / ${body} / sub [counter] 1 / cmp [counter] 0 / jump.gt $${name}`;
const RECURSE = "proc down / cmp [arg] 0 / return.eq / sub [arg] 1 / transfer $down / end";

/** The code, and a `main` that raises it. */
const CAUSES = [
  [0x10, "set [gp0] 1 / div [gp0] 0"],
  [0x10, "push 1 / push 0 / urem"],
  [0x11, "set [gp0] 1.0 / fdiv [gp0] 0.0"],
  [0x12, "set [gp0] 07FFFFFFFFFFFFFFFh / add [gp0] 1"],
  [0x12, "set [gp0] 1<<63 / neg [gp0]"],
  [0x13, "set [gp0] 1<<63 / sub [gp0] 1"],
  [0x14, "push -1 / sqrt"],
  [0x14, "set [gp0] inf / fsub [gp0] inf"],
  [0x14, "ftoi [gp0] 1e19"],
  [0x15, "set [gp0] 1e308 / fadd [gp0] 1e308"],
  [0x16, "set [gp0] 1e-200 / fmul [gp0] 1e-200"],
  [0x20, "set [gp0] *39*4096"],
  [0x20, "set [gp0] 37*4096 / push *[gp0]"],
  [0x20, "set [gp0] 1<<20 / output *[gp0]"],
  [0x21, "set *2048 1"],
  [0x21, "push 5 / pop *$memcmp"],
  [0x21, "storeu 39*4096-1|1<<32 -1"],
  [0x21, "systransfer $noselfmodify / set *$main 0"],
  [0x21, "systransfer $noselfmodify / set *[cp] 0"],
  [0x22, "jump 2048"],
  [0x22, "transfer [sp]"],
  [0x23, "jump [cp]"],
  [0x23, "systransfer $main"],
  [0x24, "systransfer $noselfmodify / jump *17"],
  [0x30, "again: / grow 4000 / jump $again"],
  [0x30, "grow -1"],
  [0x31, "grow 212*4096-9 / again: / hpush 1 / jump $again"],
  [0x32, "pop [gp0]"],
  [0x32, "push 1 / add"],
  [0x32, "push 1 / drop 2"],
  [0x33, "hpop [gp0]"],
  [0x34, "set [gp0] *15"],
  [0x40, "transfer $main"],
  [0x42, "word 0"],
  [0x42, "word 00200104000000000h"],
  [0x42, "raise 010h"],
  [0x43, "handle"],
  [0x44, "selfmod 1"],
  [0x44, "transfer $shutdown"],
  [0x50, "input [gp0]"],
  [0x50, "set [in] 2 / scan [gp0]"],
  [0x51, "set [out] 1 / output 'a'"],
  [0x51, 'set [out] 9 / push "text" / output *%P'],
  [0x60, "again: / push 1 / jump $again"],
  [0x61, "again: / hpush 1 / jump $again"],
  [0x63, "transfer $main"],
  [0x64, "nop"],
  [0x65, "grow 4096 / pop [gp0]"],
  [0x66, `${repeat(PAGE, "hpush 1")} / hpop [gp0]`],
  [0x67, "set [arg] 5000 / transfer $down"],
  [0x68, "ctimer 1000 / halt"],
  [0x70, "timer 5 / again: / jump $again"],
  [0x71, "ctimer 50 / again: / jump $again"],
  [0x80, "push 0 / assert"],
  ...Array.from({ length: 15 }, (_, at) => [0x81 + at, `raise ${0x81 + at}`]),
];

/** A clock that moves on a millisecond at each reading. */
const ticking = () => {
  let time = 0;
  return () => time++;
};

test("the causes cover every trap", () => {
  const covered = new Set(CAUSES.map(([code]) => code));
  expect([...TRAPS.keys()].filter((code) => code >= 0x10 && !covered.has(code))).toEqual([]);
});

describe.each(CAUSES)("trap %i from %s", (code, body) => {
  test("reaches its handler with nothing changed", () => {
    const program = assembleWg(withMain(`set *[err]+${code} $caught / ${body}`, `${RECURSE} / caught: / nop`));
    const caught = program.symbols.find(({ name }) => name === "caught").address;
    const runTo = (engine, steps) => {
      const started = start(program, { engine, now: ticking() });
      started.execution.setBreakpoints([caught]);
      return { ...started, state: visibleState(started, started.execution.run(steps)) };
    };
    const after = runTo("jit", 1e6);
    expect(after.state).toMatchObject({
      stop: { kind: "breakpoint" },
      registers: { jump: BigInt(code), trap: BigInt(code) },
    });
    const before = runTo("interpreter", after.state.steps - 1);
    const kept = ({ registers: { jump, trap, cause, pc, ...others }, stdout }) => ({ ...others, stdout });
    expect(kept(after.state)).toEqual(kept(before.state));
    expectSameMemory(memoryOf(after), memoryOf(before));
    for (const { execution } of [before, after]) execution.dispose();
  });

  if (code >> 4 === 6 || [0x15, 0x16, 0x70].includes(code)) return;
  test("ends the run through the default handler", () => {
    const name = TRAPS.get(code)?.[0] ?? `0${code.toString(16).toUpperCase()}h`;
    const { stdout, stop } = run(body);
    expect({ stdout, status: stop.status }).toEqual({ stdout: `\nExited by interrupt: ${name}.\n`, status: code });
    expect(stop.note).toContain(name);
  });
});

describe("handlers", () => {
  const install = (code, name = "handler") => `set *[err]+${code} $${name}+$as_function`;
  const handler = (body, name = "handler") => `proc ${name} intcall / ${body} / end`;

  test("a function handler's return restores [arg], [jump] and the comparison, and runs the instruction again", () => {
    const body = `${install(0x10)} / set [arg] 7 / set [jump] 8 / set [gp0] 12 / set [gp1] 0 / cmp -1 0 / div [gp0] [gp1]`;
    const rest = handler("set [gp1] 4 / set [arg] 0 / cmp 0 0 / handle");
    expect(printed(`${body} / ${show("[gp0]", "[arg]", "[jump]")} / output.lt '<' / output.gtu '>'`, rest)).toBe(
      "3 7 8<>",
    );
  });

  test("the trap is masked for that one instruction only", () => {
    const body = `${install(0x10)} / set [gp0] 5 / ${repeat(3, "div [gp0] 0")} / print [gp0]`;
    expect(printed(body, handler("output '!' / handle"))).toBe("!!!5");
  });

  test("one instruction can raise several traps in turn", () => {
    const body = `${install(0x12)} / grow 4094 / push 07FFFFFFFFFFFFFFFh / push 2 / add / print %P / perms [gp0] 39*4096 / print [gp0]`;
    expect(printed(body, handler("output '!' / handle"))).toBe(`!${-(2n ** 63n) + 1n}0`);
  });

  test("a trap's own entry goes before its class's, and a null class ends in __ABI_invalid__", () => {
    const rest = `${handler("output 'c' / handle")} / ${handler("output 'o' / handle", "own")}`;
    expect(printed(`${install(8)} / ${install(0x82, "own")} / raise 081h / raise 082h`, rest)).toBe("co");
    expect(run("set *[err]+8 0 / raise 083h")).toMatchObject({
      stdout: "\nInterrupt raised without handler.\n",
      status: 0x83,
    });
  });

  test.each([
    [0x10, "set [gp0] 9 / div [gp0] 0 / print [gp0]", "9"],
    [0x11, "set [gp0] -1.0 / fdiv [gp0] 0.0 / fprint [gp0]", "-inf"],
    [0x12, "set [gp0] 1<<62 / mul [gp0] 6 / print [gp0]", String(-(2n ** 63n))],
    [0x01, "set [gp0] -4.0 / sqrt [gp0] / fprint [gp0]", "nan"],
    [0x15, "set [gp0] 1e300 / fmul [gp0] [gp0] / fprint [gp0] / print [flag]", "inf0"],
    [0x34, "set [gp0] 3 / set [gp0] *0 / print [gp0]", "3"],
    [0x32, "set [gp0] 3 / pop [gp0] / print [gp0]", "3"],
    [0x50, "set [gp0] -1 / input [gp0] / print [gp0]", "-1"],
    [0x08, "push 1 / push 0 / push 081h / raise %P / assert %P / print %P", "1"],
    [0x71, `ctimer 2 / ${repeat(5, "nop")} / print 1`, "1"],
  ])("with entry %i masked, %s", (code, body, stdout) => {
    expect(run(`set *[err]+${code} 1 / ${body}`)).toMatchObject({ stdout, status: 0 });
  });

  test("the floating-point handlers set [flag] quietly", () => {
    const body =
      "set [gp0] 1e300 / fmul [gp0] 1e300 / print [flag] / set [gp1] 1e-300 / fdiv [gp1] 1e300 / print [flag]";
    expect(printed(`${body} / fprint [gp0] / fprint [gp1]`)).toBe("13inf0");
  });

  test("until `handle`, only a higher priority is delivered", () => {
    const nested = (inner) =>
      `${handler(`output '(' / ${inner} / output ')' / handle`)} / ${handler("print [trap] / handle", "inner")}`;
    const body = `${install(8)} / ${install(2, "inner")} / ${install(1, "inner")} / raise 081h / print [trap]`;
    expect(printed(body, nested("set *0 1 / print [trap]"))).toBe("(33129)0");
    expect(run(body, nested("div [arg] 0")).stop).toMatchObject({ kind: "fault", code: "undeliverable-trap" });
    expect(printed(body, nested("handle / div [arg] 0 / output ')' / return"))).toBe("(16)0");
  });

  test("a handler can read the address involved, and skip the instruction", () => {
    expect(
      printed(`${install(0x21)} / set *100 1 / output '.'`, handler("print [cause] / add [resume] 1 / handle")),
    ).toBe("100.");
  });

  test("a handler that leaves a system call takes no privilege along", () => {
    const body = (how) => `${how} / set [arg] 0 / systransfer $fopen / after: / selfmod 1`;
    expect(run(body(install(0x34)), handler("add [resume] 1 / handle"))).toMatchObject({ status: 0x44, depth: 1 });
    expect(run(body("set *[err]+034h $out"), "out: / handle / jump $main.after")).toMatchObject({
      status: 0x44,
      depth: 1,
    });
  });

  test("what no handler can take is a fault", () => {
    expect(run("set [err] 40*4096 / raise 081h").stop.code).toBe("bad-trap-table");
    expect(run(`${install(8)} / raise 081h`, handler("handle / raise 081h")).stop.code).toBe("handlers-too-deep");
  });

  test("the ABI's listings work as they are written", () => {
    const listings = `proc __ABI_handler__ / output *"\\nExited by interrupt: " / lookup [jump] / output *%P / output *".\\n"
      set [arg] [jump] / err / end
      proc __ABI_sysfault__ / set [arg] [jump] / set [jump] $sys_except / systransfer / handle / return / end
      proc __ABI_invalid__ / output *$"\\nInterrupt raised without handler.\\n" / set [arg] [jump] / err / end`;
    const body = `${install(3, "__ABI_handler__")} / ${install(6, "__ABI_sysfault__")} / again: / grow 1000 / jump $again`;
    expect(run(body, listings)).toMatchObject({ stdout: "\nExited by interrupt: __stack_crash__.\n", status: 0x30 });
  });
});

describe("pages", () => {
  const perms = (...pages) => pages.map((page) => `perms [gp0] ${page * PAGE} / print [gp0]`).join(" / output ' ' / ");

  test("start as the ABI says", () => {
    expect(printed(perms(0, 4, 35, 36, 37, 38, 39, 250, 251, 252, 255, 256))).toBe("1 7 7 11 0 3 0 0 3 5 5 0");
    expect(printed(`systransfer $noselfmodify / ${perms(4, 5, 36)}`)).toBe("5 7 9");
  });

  test("are mapped and unmapped as the stacks move, with no register or word disturbed", () => {
    const fill = repeat(10000, "push [counter] / hpush [counter]", "fill");
    const empty = repeat(10000, "add [gp1] %P / add [gp1] %H", "empty");
    const body = `set [gp1] 0 / set [arg] 1 / set [jump] 2 / ${fill} / ${perms(40, 249)} / ${empty} / ${perms(39, 250)}`;
    expect(printed(`${body} / output ' ' / ${show("[gp1]", "[arg]", "[jump]")}`)).toBe("3 30 0 100010000 1 2");
  });

  test("the call stack takes its second page and gives it back, and holds 8191 calls", () => {
    expect(run(`set [arg] 8190 / transfer $down / ${perms(37)}`, RECURSE)).toMatchObject({ stdout: "0", status: 0 });
    expect(run("set [arg] 8191 / transfer $down", RECURSE).status).toBe(0x40);
  });

  test("a stack cannot grow into a page that nobody mapped", () => {
    expect(run("set *[err]+060h 1 / grow 4096").status).toBe(0x21);
  });

  test("scratch pages can be run, and a return address rewritten, while self-modification is allowed", () => {
    const rest = "proc skip / add *[cp]-1 1 / end / proc model / output 'x' / end / space copy 2";
    expect(
      printed("transfer $skip / output 'n' / set *$copy *$model / set *$copy+1 *$model+1 / transfer $copy", rest),
    ).toBe("x");
  });
});

describe("timers", () => {
  const TICK = "proc tick intcall / print [counter] / output ' ' / handle / end";
  const install = "set *[err]+7 $tick+$as_function / set [counter] 0";

  test("the cycle timer fires after exactly so many steps, once, and can be cancelled", () => {
    const count = " / add [counter] 1".repeat(6);
    expect(printed(`${install} / ctimer 4${count}`, TICK)).toBe("4 ");
    expect(printed(`${install} / ctimer 4 / ctimer 0${count}`, TICK)).toBe("");
  });

  test("a timer waits for `handle`, and for the instruction after it", () => {
    const rest = `${TICK} / proc slow / ctimer 1 / nop / nop / set [counter] 1 / handle / set [counter] 2 / set [counter] 3 / end`;
    expect(printed(`${install} / set *[err]+8 $slow+$as_function / raise 081h`, rest)).toBe("2 ");
  });

  test("a timer waits for a system call", () => {
    expect(
      printed(`${install} / set [arg] 50 / ctimer 9 / systransfer $rand`, TICK.replace("[counter]", "[arg]")),
    ).toBe("0 ");
  });

  test("`halt` sleeps until the clock timer, and resumes at the next instruction", () => {
    let time = 100;
    const program = assembleWg(withMain(`${install} / timer 30 / halt / clock [gp0] / print [gp0]`, TICK));
    const { execution, written } = start(program, { now: () => time });
    expect(execution.run(1000)).toEqual({ kind: "waiting", for: "time", milliseconds: 30 });
    time = 130;
    expect(execution.run(1000)).toMatchObject({ kind: "exit", status: 0, note: undefined });
    expect(written.stdout).toBe("0 130");
  });

  test("a `halt` that no timer can end exits with a note", () => {
    const stop = { kind: "exit", status: 0, note: expect.stringContaining("halted") };
    expect(run("halt / print 1")).toMatchObject({ stop, stdout: "" });
    expect(run("set *[err]+8 $stuck / raise 081h / stuck: / ctimer 5 / halt")).toMatchObject({ stop });
  });
});

test.each([
  ["scan", " -x"],
  ["scan", "99999999999999999999"],
  ["fscan", "\n1.5e+"],
])("a %s that traps on %j takes nothing from the input", (instruction, input) => {
  const echo = "input [gp1] / output [gp1]";
  const body = `set *[err]+$__no_input__ 1 / ${instruction} [gp0] / ${repeat(input.length, echo)}`;
  expect(printed(body, "", { input })).toBe(input);
});
