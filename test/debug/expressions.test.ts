import { expect, test } from "vitest";
import { assemble } from "../support/execution";
import { debugging } from "./support";

const SOURCE = `
.data
words: .word 7, -2, 0x3fc00000
text: .asciiz "héllo\\n"
.text
main: li $t0, -1
t1: la $t1, words
`;

async function paused() {
  const run = debugging(assemble(SOURCE, { machine: "kasm" }));
  await run.go("step");
  return run;
}

test("expressions follow C, over registers, labels and memory", async () => {
  const { print } = await paused();
  const values = {
    "1 + 2 * 3 - (4 >> 1)": "5",
    "7 / -2": "-3",
    "1 < 2 == 1 && !0 || 1 / 0": "1",
    "~0 & 0b101 | 2 ^ 3": "5",
    "'a' + '\\n' + 0FFh": "362 (0x16a)",
    "1.5 * 3": "4.5",
    $t0: "-1 (0xffffffff)",
    "t0 == -1 && $8 == 0xffffffff && $T0 < 0": "1",
    "$sp > 0x7fffffff": "1",
    "$pc == t1 && $t1 == 0": "1",
    "*words + words[1]": "5",
    "*(words + 4)": "-2 (0xfffffffe)",
    "(u32)@(words + 4)": "4294967294",
    "((f32*)words)[2]": "1.5",
    "*(u8*)text": "104 'h'",
    "(u8*)text": '0x1001000c "héllo\\n"',
    "&words[2] - &words[0]": "2",
    "(s8)255": "-1",
    "($step)": "2",
  };
  expect(Object.fromEntries(Object.keys(values).map((text) => [text, print(text)]))).toEqual(values);
  const formats = [..."xduotcf"].map((format) => print("words[2] + 65", format));
  expect(formats.slice(0, 6)).toEqual([
    "0x3fc00041",
    "1069547585",
    "1069547585",
    "07760000101",
    (0x3fc00041).toString(2),
    "65 'A'",
  ]);
  expect([print("words[2]", "f"), print("-1", "x"), print("t0", "u")]).toEqual(["1.5", "0xffffffff", "4294967295"]);
});

test.each([
  ["", "the expression ends"],
  ["(1", "expected `)`"],
  ["1 2", "expected an operator, but found `2`"],
  ["t0 = 1", "expected an operator"],
  ["12abc", "expected a number"],
  ["word", "no register or label named `word`"],
  ["words.x", "has no field `x`"],
  ["&t0", "needs something that is in memory"],
  ["1.5 % 2", "needs whole numbers"],
  ["1 << 999", "cannot shift by 999"],
  ["*0x100000000", "is not an address"],
  ["*0x60000000 + 1", "there is no memory at address 0x60000000"],
  ["(".repeat(5000), "longer than the limit"],
])("bad expression %# is refused", async (text, message) => {
  const { print } = await paused();
  expect(() => print(text)).toThrow(message);
});

test("`set` stores what fits, and refuses the rest", async () => {
  const { print, set } = await paused();
  await set("t2", "0xffffffff");
  await set("*(u8*)words", "t2");
  await set("words[1]", "1.5");
  expect([print("t2"), print("*words"), print("words[1] == words[2]")]).toEqual(["-1 (0xffffffff)", "255 (0xff)", "1"]);
  await expect(set("t2", "1 << 32")).rejects.toThrow("does not fit in 32 bits");
  await expect(set("$zero", "1")).rejects.toThrow("$zero cannot hold `1`");
  await expect(set("words", "1")).rejects.toThrow("only a register, a variable or memory");
  await expect(set("*0x60000000", "1")).rejects.toThrow("no memory at address");
});

test("labels may hold dots, and addresses count words where the machine's do", () => {
  const { print } = debugging(assemble("a.b: uint32 5\nc: double 2.5\nmain: halt r0 0\nend main"));
  expect(["*a.b", "c - a.b", "*(f64*)c", "(u32)((f64*)c + 1) - (u32)c"].map((text) => print(text))).toEqual([
    "5",
    "2",
    "2.5",
    "2",
  ]);
});
