import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Profiler } from "../../src/tools/profile/profiler";
import { speedscopeFile } from "../../src/tools/profile/speedscope";
import { folderWith, orrery } from "../support/command";
import { assemble, start } from "../support/execution";

const COUNTDOWN = `down:
    cmpi r0 0
    jeq done
    subi r0 1
    calli down
done:
    ret 0
unused:
    lc r0 1

    ret 0
main:
    syscall r0 100
    calli down
    syscall r0 102
    syscall r0 0
end main
`;

function profileOf(source, input, steps = 1e7) {
  const { execution } = start(assemble(source, { name: "a.krm" }), { input });
  const profiler = new Profiler(execution);
  execution.setObserver(profiler);
  execution.run(steps);
  return profiler.finish();
}

/** What speedscope's file-format-spec.ts asks of a sampled profile. Returns the steps at the end of each chain. */
function chainsIn(text) {
  const { $schema, shared, profiles } = JSON.parse(text);
  expect($schema).toBe("https://www.speedscope.app/file-format-schema.json");
  const [{ type, name, unit, startValue, endValue, samples, weights }] = profiles;
  expect({ type, name, unit, startValue }).toEqual({
    type: "sampled",
    name: expect.any(String),
    unit: "none",
    startValue: 0,
  });
  expect(weights).toHaveLength(samples.length);
  expect(weights.reduce((sum, weight) => sum + weight, 0)).toBe(endValue);
  return Object.fromEntries(
    samples.map((stack, at) => [stack.map((frame) => shared.frames[frame].name).join(">"), weights[at]]),
  );
}

test("steps by function and by line are exact, and recursion counts once in a total", () => {
  const { steps, functions, lines } = profileOf(COUNTDOWN, "2");
  expect(steps).toBe(17);
  expect(functions).toEqual([
    { name: "down", file: "a.krm", line: 2, self: 13, total: 13, calls: 3 },
    { name: "main", file: "a.krm", line: 13, self: 4, total: 17, calls: 1 },
  ]);
  expect(lines.map(({ line, steps }) => `${line}:${steps}`).join(" ")).toBe(
    "2:3 3:3 4:2 5:2 7:3 9:0 11:0 13:1 14:1 15:1 16:1",
  );
});

test("the speedscope file has a sample for each chain of calls", () => {
  expect(chainsIn(speedscopeFile(profileOf(COUNTDOWN, "2")))).toEqual({
    main: 4,
    "main>down": 5,
    "main>down>down": 5,
    "main>down>down>down": 3,
  });
});

test("deep recursion gives a small file that still has every step", () => {
  const text = speedscopeFile(profileOf(COUNTDOWN, "100000"));
  expect(Object.keys(chainsIn(text)).at(-1)).toMatch(/down>\(more calls\)>down$/);
  expect(text.length).toBeLessThan(100_000);
});

test("a jump into another function takes the place of the one that jumped", () => {
  const profile = profileOf("f: jmp g\ng: ret 0\nmain: calli f\ncalli g\nsyscall r0 0\nend main\n");
  expect(chainsIn(speedscopeFile(profile))).toEqual({ main: 3, "main>f": 1, "main>g": 2 });
});

test("calls that never return are all counted", () => {
  const { functions } = profileOf("f: pop r0 0\ncalli f\nmain: calli f\nend main\n", "", 4_400_001);
  expect(functions).toMatchObject([
    { name: "f", self: 4_400_000, total: 4_400_000, calls: 2_200_000 },
    { name: "main", self: 1, total: 4_400_001 },
  ]);
});

test("the command keeps standard output for the program, and lists the lines never run", () => {
  const cwd = folderWith({ "a.krm": COUNTDOWN });
  const { status, stdout, stderr } = orrery(["profile", "a.krm", "--speedscope", "s.json"], { cwd, input: "2" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "0" });
  expect(stderr).toMatch(/13 +76.5% +13 +76.5% +3 +down \(a.krm:2\)/);
  expect(stderr).toContain("Never run, 2 of 11 lines of code:\n  a.krm: 9-11\n");
  expect(chainsIn(readFileSync(join(cwd, "s.json"), "utf8")).main).toBe(4);
  expect(orrery(["profile", "a.krm", "--format", "listing"], { cwd, input: "2" }).stderr).toContain(
    "never     9 |     lc r0 1",
  );
  expect(orrery(["profile", "a.krm", "-o", "a.krm"], { cwd }).status).toBe(64);
});

test("an executable that meets a limit is profiled by the addresses that it calls", () => {
  const cwd = folderWith({ "a.krm": COUNTDOWN });
  orrery(["asm", "a.krm"], { cwd });
  const { status, stdout } = orrery(["profile", "a.a", "--max-steps", "9", "--format", "json", "-o", "-"], {
    cwd,
    input: "5",
  });
  expect(status).toBe(124);
  expect(JSON.parse(stdout)).toMatchObject({
    version: 1,
    steps: 9,
    functions: [
      { name: "0x0", self: 7 },
      { name: "0x7", self: 2 },
    ],
  });
});
