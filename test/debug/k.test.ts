import { expect, test } from "vitest";
import { assemble } from "../support/execution";
import { K_LIST } from "./programs";
import { debugging } from "./support";

const k = (source) => debugging(assemble(source, { name: "test.k" }));

const RECURSION = `%include "std.k"
count(n : s32) : s32 {
  kept := n * 2;
  if (n > 0) {
    kept += count(n - 1);
  }
  return kept;
}
entry() : s32 {
  count(3);
  return 0;
}
`;

test("K steps by its own lines, and back through the same ones", async () => {
  const { go, back, line } = k(K_LIST);
  const lines = [];
  while ((await go("next")).kind === "arrived") lines.push(line());
  expect(lines).toEqual([15, 16, 17, 18, 19, 20, 18, 19, 20, 18, 19, 20, 18, 22, 23, 24]);
  for (const expected of lines.toReversed()) {
    await back("next");
    expect(line()).toBe(expected);
  }
});

test("a breakpoint on a function is past the making of its frame, and one on a `for` is hit once", async () => {
  const { go, breakAt, line } = k(K_LIST);
  for (const location of ["entry", "total", "18"]) breakAt(location);
  const lines = [];
  while ((await go("continue")).kind === "breakpoint") lines.push(line());
  expect(lines).toEqual([15, 18, 6]);
});

test("variables are shown by their types, in any frame, and can be set", async () => {
  const { go, breakAt, print, set } = k(K_LIST);
  breakAt("9", "node->next == nullptr");
  await go("continue");
  expect(["sum", "*node", "mood", "mood == BUSY && CALM == 0"].map((text) => print(text))).toEqual([
    "60",
    "{value = 30, next = 0x0}",
    "BUSY",
    "1",
  ]);
  const outer = ["name", "half", "nodes[0].next->next.value", "(nodes + 1)->value", "&nodes[2] - nodes", "@name"];
  expect(outer.map((text) => print(text, undefined, 1))).toEqual(['"list"', "0.1", "30", "20", "2", "108 'l'"]);
  expect(() => print("nodes")).toThrow("there is no variable here");
  expect(() => print("node->valeu")).toThrow("has no field `valeu`");
  await expect(set("*node", "1")).rejects.toThrow("cannot be set");
  await set("sum", "sum - node->value");
  expect(await go("continue")).toMatchObject({ kind: "exit", status: 30 });
});

test("a local is watched in its own frame alone, whatever later calls do with its place", async () => {
  const { session, go, watch, print, value, line } = k(RECURSION);
  await go("advance", { addresses: session.locate("4") });
  watch("kept");
  expect([(await go("continue")).kind, print("n"), print("kept")]).toEqual(["watch", "3", "12"]);
  expect((await go("continue")).kind).toBe("exit");

  await go("advance", { addresses: session.locate("7"), reverse: true });
  const write = await session.whoWrote(value("kept"));
  expect([line(), session.lines.at(write.address).line]).toEqual([7, 5]);
});

test.each(["step", "next"])("a long loop on one line is one `%s`, in both directions", async (kind) => {
  const source = `twice(n : s32) : s32 {
    return n + n;
  }
  entry() : s32 {
    x := 1;
    for (i := 0; i < 5000000; i++) x += i == 4000000 ? twice(i) : 1;
    return x;
  }`;
  const { session, go, back, line } = k(source);
  await go("advance", { addresses: session.locate("6") });
  const stops = [];
  for (; line() !== 7; await go(kind)) stops.push([line(), session.step]);
  expect(stops.map(([number]) => number)).toEqual(kind === "next" ? [6] : [6, 2, 6]);
  for (const stop of stops.toReversed()) {
    await back(kind);
    expect([line(), session.step]).toEqual(stop);
  }
});
