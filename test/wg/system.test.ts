import { describe, expect, test } from "vitest";
import { operatingSystem } from "../../src/machines/wg/os";
import { MemoryFiles } from "../../src/tools/run/memory-files";
import { runOn, start, visibleState } from "../support/execution";
import { assembleWg, printed, run, show, withMain } from "./support";

const call = (name, ...values) =>
  [...values.map((value, at) => `set [${["arg", "gp0", "gp1", "counter"][at]}] ${value}`), `transfer $${name}`].join(
    " / ",
  );
const system = (name, value = 0) => `set [arg] ${value} / systransfer $${name}`;

describe("the library", () => {
  const data = 'data a "abcdefghijklmnopqrstuvwx" / data b "........................"';

  test.each([
    [2, 0, 0, "abcdefghijklmnop........"],
    [1, 3, 0, "defghijk................"],
    [2, 1, 5, ".....bcdefghijklmnopq..."],
    [1, 8 + 2, 16 + 7, ".......cdefghij........."],
    [0, 1, 1, "........................"],
  ])("$ua_strcpy copies %i words from offset %i to offset %i", (length, from, to, expected) => {
    expect(printed(`${call("ua_strcpy", length, "$a", "$b", `${from}<<32|${to}`)} / output *$b`, data)).toBe(expected);
  });

  test.each([
    [2, "same word, then a", "same word, then b", 0],
    [3, "same word, then a", "same word, then b", -1],
    [1, "ba", "ab", 1],
    [1, "a", "\\xff", -1],
    [0, "a", "b", 0],
  ])("$memcmp of %i words of %s and %s", (length, a, b, expected) => {
    expect(printed(`${call("memcmp", length, `"${a}"`, `"${b}"`, 77)} / print [arg]`)).toBe(String(expected));
  });

  test("$ua_memcmp heeds both offsets", () => {
    const compare = (offsets) => `${call("ua_memcmp", 1, '"..abcdefgh1"', '"zzzzzabcdefgh2"', offsets)} / print [arg]`;
    expect(printed(["2<<32|5", "3<<32|6", "2<<32"].map(compare).join(" / "))).toBe("0-1-1");
  });

  test("keeps the addresses that executables hold", () => {
    const order =
      `__ABI_handler__ __ABI_sysfault__ __ABI_invalid__ __ABI_fpe_ovfl__ __ABI_fpe_unfl__ ua_strcpy memcmp ua_memcmp
      noselfmodify doselfmodify comstatus sys_except rand shutdown fopen fclose`.split(/\s+/);
    const addresses = order.map((name) => Number(operatingSystem().predefined.get(name)));
    expect(addresses).toEqual(order.map((_, slot) => 252 * 4096 + 64 * slot));
  });

  test("a trap in it is blamed on the program's call", () => {
    const { stop } = run(call("memcmp", 1, 0, 0));
    expect(stop).toMatchObject({ status: 0x34, address: 4 * 4096 + 3 });
  });
});

describe("system calls", () => {
  test("$noselfmodify and $doselfmodify take and give the right to write code", () => {
    const patch = "set *$target *$model / target: / output 'o' / return / model: / output 'n'";
    expect(run(`${system("noselfmodify")} / ${patch}`).status).toBe(0x21);
    expect(printed(`${system("noselfmodify")} / ${system("doselfmodify")} / ${patch}`)).toBe("n");
  });

  test("$comstatus tells what each device can do", () => {
    const body = [1, 2, 3, 4, -1].map((device) => `${system("comstatus", device)} / print [arg]`).join(" / ");
    expect(printed(body, "", { input: "x" })).toBe("35500");
    expect(printed(body)).toBe("15500");
  });

  test("$sys_except ends the run for 064h, and leaves the pages alone when no trap is in progress", () => {
    expect(run(`${system("sys_except", 0x64)} / print 1`)).toMatchObject({ status: 0, stdout: "" });
    expect(printed(`grow 5000 / ${system("sys_except", 0x65)} / perms [gp0] [sp] / print [gp0]`)).toBe("3");
  });

  test("$rand pushes random words, across pages too, and preserves registers", () => {
    const body = `set [gp0] 5 / ${system("rand", 5000)} / ${show("[sp]", "[gp0]", "%P", "%P", "*38*4096")}`;
    const [top, kept, ...words] = printed(body).split(" ");
    expect([top, kept, new Set(words).size]).toEqual([String(38 * 4096 + 5000), "5", 3]);
  });

  test("$shutdown gives the low byte as the status", () => {
    expect(run(system("shutdown", 259)).stop).toMatchObject({ status: 3, note: undefined });
  });

  test("device 3 is standard error", () => {
    expect(run("set [out] 3 / print -4 / output '!' / output *\"x\"")).toMatchObject({ stdout: "", stderr: "-4!x" });
  });
});

describe("files", () => {
  const withFiles = (body) => {
    const contents = new Map([["in.txt", Buffer.from("12 ab")]]);
    const { state } = runOn(assembleWg(withMain(body)), { files: new MemoryFiles(contents) });
    return { ...state, text: (name) => Buffer.from(contents.get(name)).toString() };
  };
  const open = (name) => `${system("fopen", `"${name}"`)} / print [arg]`;

  test("$fopen takes the first unused device, and $fclose frees it", () => {
    const close = (device) => `${system("fclose", device)} / print [arg]`;
    expect(withFiles([open("a"), open("b"), close(4), close(4), close(2), open("c")].join(" / ")).stdout).toBe(
      "450-1-14",
    );
  });

  test("input starts at the beginning, and output is added at the end", () => {
    const status = `${system("comstatus", 4)} / print [arg]`;
    const read = `set [in] 4 / scan [gp0] / ${status} / input [gp1] / input [gp1] / input [gp1] / ${status}`;
    const { stdout, text } = withFiles(`${open("in.txt")} / ${read} / set [out] 4 / print [gp0] / output [gp1]`);
    expect([stdout, text("in.txt")]).toEqual(["475", "12 ab12b"]);
  });

  test("a scan that traps leaves the file where it was", () => {
    const scans = "set *[err]+$__no_input__ 1 / set [in] 4 / scan [gp0] / scan [gp0] / input [gp1] / output [gp1]";
    expect(withFiles(`${open("in.txt")} / ${scans}`).stdout).toBe("4 ");
  });

  test("a run without files is told why", () => {
    const { stdout, stderr } = run(open("in.txt"));
    expect([stdout, stderr]).toEqual(["-1", "orrery: refused to open `in.txt`: this run has no access to files\n"]);
  });

  test("a snapshot holds the position in a file, the timers and the traps in progress", () => {
    const handler = "proc tick intcall / input [gp0] / add [gp1] [gp0] / ctimer 7 / handle / end";
    const body = `${system("fopen", '"f"')} / set [in] [arg] / set *[err]+7 $tick+$as_function / ctimer 3 / again: / push [gp1] / jump $again`;
    const files = new MemoryFiles(new Map([["f", Uint8Array.from({ length: 9000 }, (_, at) => at * 7)]]));
    const started = start(assembleWg(withMain(body, handler)), { files });
    const { execution } = started;
    for (let steps = 20; steps < 32; steps++) {
      execution.run(steps);
      const snapshot = execution.save();
      const first = visibleState(started, execution.run(3000));
      execution.restore(snapshot);
      expect(visibleState(started, execution.run(3000))).toEqual(first);
    }
  });
});
