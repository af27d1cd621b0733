/** Programs that are too large to keep as files. Each is the same on every call. */

function seededChoices(): (count: number) => number {
  let state = 1;
  return (count) => {
    state = (Math.imul(state, 69069) + 1) >>> 0;
    return (state >>> 8) % count;
  };
}

/** Karma: many functions that all take about the same time. It reads a number of rounds and prints a checksum. */
export function flatProgram(functions: number): string {
  const choose = seededChoices();
  const arithmetic = (): string =>
    [
      `add r${choose(4)} r${choose(4)} ${choose(99)}`,
      `xor r${choose(4)} r${choose(4)} ${1 + choose(99)}`,
      `muli r${2 * choose(2)} ${3 + 2 * choose(99)}`,
      `shri r${1 + choose(3)} ${1 + choose(3)}`,
      `load r${1 + choose(3)} ${200_000 + choose(500)}`,
      `store r${choose(4)} ${200_000 + choose(500)}`,
    ][choose(6)];
  const some = (count: number): string[] => Array.from({ length: count }, arithmetic);
  const call = (callee: number): string[] => ["prc 0", "push r0 0", `calli f${callee}`];
  const isLeaf = (index: number): boolean => index % 4 === 0;
  const bodies = Array.from({ length: functions }, (_, index) => [
    `f${index}: loadr r0 r14 3`,
    ...some(8),
    `lc r5 ${2 + choose(4)}`,
    `f${index}.loop: mov r4 r0 0`,
    `andi r4 255`,
    "addi r4 200000",
    "loadr r1 r4 0",
    ...some(6),
    "subi r5 1",
    "cmpi r5 0",
    `jg f${index}.loop`,
    "cmp r1 r2 0",
    `jl f${index}.skip`,
    ...some(5),
    `f${index}.skip: add r0 r1 ${index}`,
    ...(isLeaf(index) ? [] : call(4 * choose(functions / 4))),
    ...some(6),
    "add r12 r0 0",
    "ret 0",
  ]);
  const round = Array.from({ length: functions }, (_, index) => call(index));
  const main = [
    "main: syscall r11 100",
    "round: mov r0 r11 0",
    ...round.flat(),
    "subi r11 1",
    "cmpi r11 0",
    "jg round",
  ];
  return [...bodies.flat(), ...main, "syscall r12 102", "syscall r11 0", "end main", ""].join("\n");
}

/** For each machine, lines that can be repeated to make a source of any length, and what goes around them. */
const TEMPLATES: Record<string, { extension: string; head: string; part: (n: number) => string; tail: string }> = {
  karma: {
    extension: "krm",
    head: "",
    part: (n) => `f${n}: loadr r0 r14 3 # argument\naddi r0 ${n}\ncmpi r0 7\njl f${n >> 1}\nret 0\n`,
    tail: "end f0\n",
  },
  kasm: {
    extension: "kasm",
    head: ".text\n",
    part: (n) => `f${n}: lw $t0, 4($sp) # argument\naddi $t0, $t0, 7\nbeq $t0, $t1, f${n}\njal f${n >> 1}\njr $ra\n`,
    tail: "",
  },
  keiko: {
    extension: "k",
    head: "MODULE Main 0 0\nIMPORT Lib 0\nENDHDR\n",
    part: (n) =>
      `PROC f${n} 4 0 0\n! argument\nLABEL 1\nLDLW 16\nCONST ${n}\nJLT 1\nGLOBAL f${n >> 1}\nSTLW -4\nRETURN\nEND\n`,
    tail: "",
  },
};

export const LONG_SOURCE_MACHINES: readonly string[] = Object.keys(TEMPLATES);

export function longSource(machine: string, lines: number): { extension: string; text: string } {
  const { extension, head, part, tail } = TEMPLATES[machine];
  const parts = Array.from({ length: lines / (part(0).split("\n").length - 1) }, (_, n) => part(n));
  return { extension, text: head + parts.join("") + tail };
}
