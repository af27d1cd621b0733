import { expect, test } from "vitest";
import { completions } from "../../src/cli/debug/commands";
import { folderWith, orrery, startOrrery } from "../support/command";
import { assemble } from "../support/execution";
import { SUM } from "./programs";
import { debugging } from "./support";

function debug(commands, args = ["sum.krm", "--stdin", "in"], files = {}) {
  const cwd = folderWith({ "sum.krm": SUM, in: "3\n", ...files });
  return orrery(["debug", ...args], { cwd, input: commands.join("\r\n") });
}

test("piped commands run in order", () => {
  const commands = `# a comment
    b 5 if r0 == 2
    r

    watch total
    c
    info breakpoints
    i r r1 pc
    who-wrote total
    d 1 2
    rsi 2
    set $r1 = 10
    x/3dw total - 2
    x/2i $pc
    list 6,7
    disas loop,+1
    echo a\\tb\\n
    c
    goto-step $step - 2
    bt
    quit
    echo too late`;
  expect(debug(commands.split("\n"))).toEqual({
    status: 0,
    stderr: "",
    stdout: `main (sum.krm:3), step 0
    3 |     syscall r0 100
Breakpoint 1 at main (sum.krm:7), address 0x2 if r0 == 2
Breakpoint 1, main (sum.krm:7), step 7
    7 |     add r1 r0 0
Watchpoint 2 on total, address 0xa
Watchpoint 2: total changes from 3 to 5.
main (sum.krm:9), step 9
    9 |     subi r0 1
Breakpoint 1 at main (sum.krm:7), address 0x2 if r0 == 2
Watchpoint 2 on total, address 0xa
r1   0x00000005  5
r15  0x00000004  4
total was last written at step 8, by main (sum.krm:8)
    8 |     store r1 total
It went from 3 to 5.
main (sum.krm:7), step 7
    7 |     add r1 r0 0
$r1 = 10 (0xa); the run takes a new course from this step
0x0008:  16777216  0  3
=> 0x0002  add r1 r0 0
   0x0003  store r1 total
      6 | loop:
=>    7 |     add r1 r0 0
loop:
=> 0x0002  add r1 r0 0
a\tb
13
The program exited with status 0 after 19 steps.
main (sum.krm:12), step 17
   12 |     syscall r1 102
#0  main (sum.krm:12)
`,
  });
});

test("a mistake is explained, and the commands go on", () => {
  const mistakes = {
    contineu: "did you mean `continue`?",
    re: "could be reverse-continue",
    print: "usage: print [/FORMAT] EXPRESSION",
    "finish 2": "takes no argument",
    "stepi 0": "1 or more",
    "delete 7": "no breakpoint or watchpoint number 7",
    "info nothing": "choose registers",
    "x/4b 0": "holds 4 bytes",
    "x/q 0": "no format `q`",
    "x/2 0xfffff": "no memory at address 0x100000",
    "set r0 == 1": "needs a `=`",
    "p r0 − 1": "typographic minus",
    "list 90": "has only 14 lines",
    up: "outermost frame",
    "input 4": "input has ended",
  };
  const { status, stdout, stderr } = debug([...Object.keys(mistakes), "p 6 * 7"]);
  const errors = stderr.split("error: ").slice(1);
  expect(errors).toEqual(Object.values(mistakes).map((text) => expect.stringContaining(text)));
  expect([status, stdout.split("\n").at(-2)]).toEqual([0, "6 * 7 = 42 (0x2a)"]);
});

test("the program never reads the piped commands, and one can go back from its fault", () => {
  const { stdout, stderr } = debug(["c", "p r14", "rc", "run", "input 4", "run"], ["sum.krm"]);
  expect(stderr).toContain("--stdin FILE or `input TEXT`");
  expect(stdout).toMatch(/error: SCANINT expected.*r14 = 1048575.*This is the start of the run/s);
  expect(debug(["input 4", "run"], ["sum.krm"]).stdout).toContain("\n10\nThe program exited with status 0");
});

test("`help` knows every command, and `info` the machine's own tables", () => {
  const { stdout, stderr } = debug(["help", "help rc", "help expressions", "info pages"], ["a.wg"], {
    "a.wg": "proc main\nend\n",
  });
  expect(stderr).toBe("");
  expect(stdout).toMatch(/who-wrote.*reverse-continue\nGo back.*\$step.*pages +addresses/s);
});

test("a file that is wrong or missing ends the command as it ends `run`", () => {
  expect(debug([], ["bad.krm"], { "bad.krm": "main: ad r0 r0 0\nend main" }).status).toBe(65);
  expect(debug([], ["sum.krm", "--stdin", "none"]).status).toBe(66);
});

test.skipIf(process.platform === "win32")("SIGINT stops an endless loop, and the debugger carries on", async () => {
  const cwd = folderWith({ "a.krm": "main: lc r0 33\nsyscall r0 105\nl: jmp l\nend main" });
  const { child, printed, ended } = startOrrery(["debug", "a.krm"], { cwd });
  child.stdin.write("continue\n");
  await printed("!");
  child.kill("SIGINT");
  await printed("Interrupted.\nmain (a.krm:3)");
  child.stdin.end("goto-step 1\n");
  expect(await ended).toMatchObject({ status: 0, stdout: expect.stringContaining("main (a.krm:2), step 1\n") });
});

test("commands, topics and names are completed", () => {
  const { session } = debugging(assemble(SUM));
  const complete = (line) => completions({ session, level: 0 }, line);
  expect(complete("who")).toEqual([["who-wrote "], "who"]);
  expect(complete("info re")).toEqual([["registers"], "re"]);
  expect(complete("p *(r0 + to")).toEqual([["total"], "to"]);
  expect(complete("nothing at")).toEqual([[], ""]);
});

test("`kasm dbg` takes the original's letters, and shares its input with the program", () => {
  const source = "li $v0, 1\nsys\nagain: addi $t0, $t0, 1\nblt $t0, $a0, again\nli $v0, 0\nsys\n.data\n.byte 200";
  const cwd = folderWith({ "a.kasm": source });
  orrery(["asm", "a.kasm", "a.kexe"], { cwd, bin: "kasm" });
  const input = [
    "b8",
    "",
    "e",
    "2",
    "r 4",
    "c",
    "r8",
    "i",
    "",
    "d",
    "u 14",
    "d",
    "m10010000",
    "z",
    "b 3",
    "c",
    "q",
    "d",
  ];
  const { status, stdout, stderr } = orrery(["dbg", "a.kexe"], { cwd, bin: "kasm", input: input.join("\n") });
  expect(stdout.replaceAll("> ", "").split("\n")).toEqual([
    "breakpoint hit at 0x00000008",
    "2",
    "breakpoint hit at 0x00000008",
    "1",
    "0x00000010",
    "0x00000014",
    "200",
    "--- program exited with code 2 ---",
    "",
  ]);
  expect(stderr).toMatch(/no command `z`.*no instruction starts at address 0x3/s);
  expect(status).toBe(0);
});

test("`info stack` shows the words that the machine holds outside memory", () => {
  const source = "MODULE Main 0 0\nENDHDR\nPROC MAIN 0 0 0\nCONST 41\nPOP 1\nRETURN\nEND\n";
  expect(debug(["stepi", "info stack 1"], ["a.k"], { "a.k": source }).stdout).toMatch(/#0 .* 41 \(0x29\)\n$/);
});
