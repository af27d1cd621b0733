import fc from "fast-check";

/** Random Karma programs. Most commands are harmless, so that runs last; a few do anything at all. */

const free = fc.integer({ min: 0, max: 9 }).map((n) => `r${n}`);
const register = fc.oneof(
  { weight: 60, arbitrary: free },
  { weight: 1, arbitrary: fc.constantFrom("r12", "r13", "r14", "r15") },
);
const pair = fc.constantFrom("r0", "r2", "r4", "r6", "r1", "r8");
const small = fc.integer({ min: -3, max: 8 });
const immediate = fc.oneof(small, small, fc.integer({ min: -524288, max: 524287 }));
const label = fc.nat(7).map((n) => `@${n}`);
const data = fc.constantFrom("w0", "w1", "d0", "d1", "5000", "5001", "5002");
const of = (...words) => fc.constantFrom(...words);
const line = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part)))
    .map((words) => words.join(" "));
const lines = (...parts) => fc.tuple(...parts).map((texts) => texts.join("\n"));
const weighted = (...choices) => fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const memoryCommand = of("loadr", "storer", "loadr2", "storer2");

const simple = weighted(
  [10, line(of("add", "sub", "mul", "and", "or", "xor", "mov", "mov"), register, register, small)],
  [10, line(of("addi", "subi", "muli", "andi", "ori", "xori", "lc", "not"), register, immediate)],
  [3, line(of("shli", "shri"), register, fc.nat(31))],
  [2, lines(line("andi r9 31"), line(of("shl", "shr"), register, "r9 0"))],
  [2, lines(line("lc r3", fc.nat(1)), line("ori r5 2"), line(of("div r2 r5 0", "divi r2 7", "div r2 r5 1")))],
  [6, line(of("addd", "subd", "muld", "itod", "cmpd"), pair, pair, "0")],
  [2, lines(line("itod r6 r0 1"), line("divd", pair, "r6 0"))],
  [1, lines(line("itod r6", free, "0"), line("dtoi", free, "r6 0"))],
  [2, of("mov r4 r0 0\nmov r5 r1 0", "mov r0 r2 0\nmov r1 r3 0")],
  [6, line(of("load", "store", "load2", "store2"), free, data)],
  [5, line(memoryCommand, free, "r11", small)],
  [
    4,
    lines(line("mov r10", free, "0"), line("andi r10 7"), line(memoryCommand, free, "r10", of("4998", "5000", "5001"))),
  ],
  [2, line(of("loadr", "loadr2"), free, "r14", fc.integer({ min: -4, max: 0 }))],
  [1, line("storer", free, "r14", fc.integer({ min: -4, max: 0 }))],
  [3, lines(line("push", register, small), line("pop", register, small))],
  [3, line("syscall", pair, of("102", "103", "104"))],
  [1, lines(line("andi r9 127"), line("syscall r9 105"))],
);

const comparison = fc.oneof(
  line("cmp", free, free, small),
  line("cmpi", free, immediate),
  line("cmpd", pair, pair, "0"),
);
const conditionalJump = of("jeq", "jne", "jl", "jle", "jg", "jge");

const wild = fc.oneof(
  line(of("div", "shl", "divd", "dtoi", "loadr", "storer", "loadr2", "storer2", "call"), register, register, small),
  line(of("push", "pop"), register, small),
  line("syscall", register, of("0", "100", "101", "105")),
  line(of("jmp", "calli"), label),
  line("storer", free, "r14", small),
  line(of("ret 0", "ret 1", "halt r0 0")),
  // Rewriting code: a changed operand, and a whole command copied over another.
  label.map((at) => `load r9 ${at}\nxori r9 1\nstore r9 ${at}`),
  lines(line("load r9", label), line("store r9", label)),
  // Running a copy of a command from free memory.
  line("load r9", label).map((load) => `${load}\nstore r9 6000\nload r9 back\nstore r9 6001\nprc 0\ncalli 6000`),
  lines(line("la r9", label), line("mov r15 r9 0")),
);

const { statement } = fc.letrec((tie) => {
  const body = fc.array(tie("statement"), { minLength: 1, maxLength: 5 }).map((texts) => texts.join("\n"));
  const skip = fc
    .tuple(comparison, conditionalJump, body)
    .map(([test, jump, then]) => `{\n${test}\n${jump} %\n${then}\n%: mov r0 r0 0\n}`);
  const loop = fc
    .tuple(fc.integer({ min: 1, max: 9 }), body)
    .map(([count, text]) =>
      `{\npush r12 0\nlc r12 ${count}\n%: ${text}\nsubi r12 1\ncmpi r12 0\njg %\npop r12 0\n}`.replace(
        "%: {",
        "%: mov r0 r0 0\n{",
      ),
    );
  const call = fc.tuple(free, fc.nat(2), fc.boolean()).map(([argument, callee, indirect]) => {
    const transfer = indirect ? `la r9 f${callee}\ncall r8 r9 0` : `calli f${callee}`;
    return `{\ncmpi r12 0\njeq %\nsubi r12 1\nprc 0\npush ${argument} 0\n${transfer}\naddi r12 1\n%: mov r0 r0 0\n}`;
  });
  return {
    statement: fc.oneof(
      { maxDepth: 3 },
      { weight: 24, arbitrary: simple },
      { weight: 4, arbitrary: skip },
      { weight: 3, arbitrary: loop },
      { weight: 3, arbitrary: call },
      { weight: 1, arbitrary: lines(comparison, line(conditionalJump, label)) },
      { weight: 1, arbitrary: wild },
    ),
  };
});

/** `%` is the label of the enclosing braces, and `@0` to `@7` are spread over the program. */
function resolveLabels(text) {
  const open = [];
  let count = 0;
  const kept = text.split("\n").flatMap((command) => {
    if (command === "{") open.push(`l${count++}`);
    else if (command === "}") open.pop();
    else return [command.replace("%", open.at(-1))];
    return [];
  });
  const plain = [...kept.keys()].filter((at) => !kept[at].includes(":"));
  for (let n = 0; n < 8; n++)
    kept[plain[Math.floor((n * plain.length) / 8)]] = `a${n}: ${kept[plain[Math.floor((n * plain.length) / 8)]]}`;
  return kept.join("\n").replaceAll("@", "a");
}

const block = (minLength, maxLength) => fc.array(statement, { minLength, maxLength }).map((texts) => texts.join("\n"));

function programOf([isOld, main, ...functions]) {
  const text = [
    ...functions.map((body, n) => `f${n}: loadr r7 r14 ${isOld ? 2 : 3}\n${body}\nret 1`),
    `main: la r11 5003\nagain: lc r12 3\n${main}\njmp again\nback: ret 0`,
  ].join("\n");
  const constants = "w0: uint32 7\nw1: uint32 -1\nd0: double 1.5\nd1: double nan";
  const source = `${constants}\n${resolveLabels(text)}\nend main\n`;
  return { machine: isOld ? "karma1" : "karma", source: isOld ? source.replaceAll("prc 0", "mov r0 r0 0") : source };
}

/** The source, and the machine that it is for. */
export const karmaProgram = fc.tuple(fc.boolean(), ...Array(4).fill(block(2, 8))).map(programOf);

/** A few statements in a loop. Many of these can be tried in the time of one large program. */
export const shortKarmaProgram = fc
  .tuple(fc.boolean(), block(2, 5), ...Array(3).fill(fc.constant("addi r1 1\nxor r0 r7 0")))
  .map(programOf);

export const karmaConfiguration = weighted(
  [6, fc.constant({})],
  [1, fc.record({ preset: of("strict", "extra-strict") })],
  [1, fc.record({ maxStack: fc.nat(30), blockWrite: fc.subarray(["code", "constants", "r13"]) })],
);
