import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Heap } from "../../src/machines/kasm/heap";
import { MemoryFiles } from "../../src/tools/run/memory-files";
import { runOn, start } from "../support/execution";
import { checkProperty } from "../support/properties";
import { kasm, resultOf, run } from "./support";

const LEAST = -(2 ** 31);
const service = (code, ...values) =>
  `${values.map((value, at) => `${/^[a-z]/.test(value) ? "la" : "li"} $a${at}, ${value}\n`).join("")}li $v0, ${code}\nsys\n`;
const SHOW = `copy $a0, $v0\n${service(2)}${service(4, 32)}`;

describe("instructions", () => {
  test.each([
    ["slt $a0, $t0, $t1", -1, 1, 1, 0],
    ["slti $a0, $t0, -1", 5, 0, 0, 1],
    ["sltiu $a0, $t0, -1", 65536, 0, 0, 0],
    ["addi $a0, $t0, 0xffff", 1, 0, 0, 0],
    ["addiu $a0, $t0, -1", 1, 0, 65536, 65536],
    ["sra $a0, $t0, 1", -8, 0, -4, -4],
    ["sra $a0, $t0, 1", 8, 0, 4, 4],
    ["srlv $a0, $t0, $t1", -1, 63, 1, 1],
    ["nor $a0, $t0, $t1", 1, 2, -4, -4],
    ["div $a0, $t0, $t1", -7, 2, -3, 2147483644],
    ["rem $a0, $t0, $t1", -7, 2, -1, 1],
    ["div $a0, $t0, $t1", LEAST, -1, LEAST, 0],
    ["rem $a0, $t0, $t1", LEAST, -1, 0, LEAST],
    ["mult $t0, $t1\nmfhi $a0", -1, 2, -1, 1],
    ["multu $t0, $t1\nmfhi $a0", -1, 2, 1, 1],
    ["sb $t0, ($gp)\nlb $a0, ($gp)", -1, 0, 255, 255],
    ["sw $t0, 1($gp)\nlw $a0, ($gp)", 0x01020304, 0, 0x02030400, 0x02030400],
    ["bltz $t0, x\nli $a0, 1\nx:", -1, 0, 0, 1],
    ["bgtu $t0, $t1, x\nli $a0, 1\nx:", 2, 2, 1, 1],
    ["beq $t0, 70000, x\nli $a0, 1\nx:", 4464, 0, 1, 1],
    ["bltzal $t0, x\nx: copy $a0, $ra", 1, 0, 0, 0],
    ["jalr $t0, $t0\ncopy $a0, $t0", 400, 0, 12, 12],
    ["copy $zero, $t0\ncopy $a0, $zero", 1, 0, 0, 0],
  ])("%j on %i and %i gives %i, and with quirks %i", (text, left, right, plain, quirky) => {
    const source = `li $t0, ${left}\nli $t1, ${right}\n${text}`;
    expect([resultOf(source), resultOf(source, { quirks: true })]).toEqual([plain, quirky]);
  });

  test("a change to the text takes effect at once", () => {
    expect(resultOf("li $t0, 50\nx: sb $t0, y\ny: addi $a0, $a0, 0\naddi $t0, $t0, -1\nbgtz $t0, x")).toBe(1275);
  });

  test("the end of the text exits with 0, also in an empty program", () => {
    for (const source of ["", "li $a0, 3\nj end\nnop\nend:"])
      expect(run(source).stop).toMatchObject({ kind: "exit", status: 0 });
  });

  test.each([
    ["divu $t0, $t0", "division-by-zero"],
    ["li $t0, 2\njr $t0", "bad-jump"],
    ["j x+4\nx:", "bad-jump"],
    [".word -1", "unknown-instruction"],
    [service(14), "unknown-system-call"],
    ["lw $t0, 253($gp)", "bad-address"],
    [`${service(6, "x")}.data\nx: .ascii "full"`, "bad-address"],
    ["x: pushw $t0\naddi $sp, $sp, -4000\nb x", "stack-overflow"],
    ["popw $t0", "stack-underflow"],
    [`${service(7, 8)}copy $a0, $v0\n${service(8)}${service(8)}`, "bad-free"],
    [`${service(7, 64)}addi $a0, $v0, 16\n${service(8)}`, "bad-free"],
    [service(10, 1), "bad-handle"],
    [service(9, 0, 4), "bad-mode"],
  ])("%j faults with %s", (source, code) => expect(run(source).stop).toMatchObject({ kind: "fault", code }));
});

describe("the console", () => {
  const read = (code, times) => `${service(code, 7)}${service(2)}${service(4, 32)}`.repeat(times);

  test("read_int gives 0 for what is no number, and leaves $a0 at the end", () => {
    expect(run(read(1, 3), { input: " -5\n+6 \n" }).stdout).toBe("-5 6 7 ");
    expect(run(read(1, 1) + read(3, 1), { input: "x" }).stdout).toBe("0 120 ");
    expect(run(read(1, 1), { input: "-1", quirks: true }).stdout).toBe("4294967295 ");
  });

  test("write_string prints from the heap and the stack", () => {
    const print = (base) => `li $t0, 0x6968\nsw $t0, (${base})\ncopy $a0, ${base}\n${service(6)}`;
    expect(run(`${service(7, 4)}${print("$v0")}addi $sp, $sp, -4\n${print("$sp")}`).stdout).toBe("hihi");
  });

  test("read_char takes a byte, and with quirks a line", () => {
    expect(run(read(3, 3), { input: " a" }).stdout).toBe("32 97 -1 ");
    expect(run(read(3, 2), { input: " ab\nc", quirks: true }).stdout).toBe("97 99 ");
  });

  test("read_string loses nothing when its buffer fills", () => {
    const lines = [4, 4, 0, 4, 4].map((size) => service(5, "x", size) + service(6) + service(4, "'|'"));
    expect(run(`${lines.join("")}.data\nx: .space 4`, { input: "abcdef\ng" }).stdout).toBe("abc|def|def|g||");
  });
});

describe("files", () => {
  const DATA = '.data\nname: .asciiz "f"\ndigits: .ascii "0123456789"\nbuffer: .space 16';

  test("write, seek and read, with handles that are never used again", () => {
    const steps = [
      service(9, "name", 1) + SHOW,
      service(9, "name", 2) + SHOW,
      service(13, 1, "digits", 10) + SHOW,
      service(12, 1, "buffer", 1) + SHOW + service(10, 1),
      service(9, "name", 3) + SHOW,
      service(11, 2, -4, 1) + service(11, 2, 1, 2) + service(12, 2, "buffer", 16) + SHOW,
      service(12, 2, "buffer", 16) + SHOW + service(6, "buffer"),
      service(11, 2, 1, 0) + service(13, 2, "name", 1),
    ];
    const contents = new Map();
    const { state } = runOn(kasm(steps.join("") + DATA), { files: new MemoryFiles(contents) });
    expect(state.stdout).toBe("0 1 10 -1 2 3 0 789");
    expect(Buffer.from(contents.get("f")).toString()).toBe("0f23456789");
  });

  test("a snapshot restores positions and the heap", () => {
    const source = `${service(9, "name", 1)}${service(7, 9)}${service(12, 1, "buffer", 2)}${service(6, "buffer")}${service(7, 9)}${SHOW}${DATA}`;
    const { execution, written } = start(kasm(source), {
      files: new MemoryFiles(new Map([["f", Buffer.from("abcd")]])),
    });
    execution.run(8);
    const snapshot = execution.save();
    for (let round = 0; round < 3; round++) {
      execution.run(100);
      execution.restore(snapshot);
    }
    expect(written.stdout).toBe(`ab${0x28000010} `.repeat(3));
  });
});

describe("the heap", () => {
  test("it holds 64 MiB, and gives 0 when there is no room", () => {
    const allocate = (size, choices = {}) => runOn(kasm(service(7, size)), choices).state.registers.$v0;
    expect(allocate(2 ** 26)).toBe(0x28000000n);
    expect([allocate(-1), allocate(0x28000000), allocate(5000, { maxMemory: 4096 })]).toEqual([0n, 0n, 0n]);
  });

  test("blocks are zeroed and apart, also after a restore, and all merge again when freed", () => {
    const size = fc.oneof(fc.nat(40), fc.nat(3000));
    const action = fc.oneof(fc.record({ size }), fc.record({ free: fc.nat() }), fc.constantFrom("save", "restore"));
    const { cpu } = start(kasm("")).execution;
    checkProperty(
      fc.property(fc.array(action, { maxLength: 120, size: "max" }), fc.boolean(), (actions, hasQuarantine) => {
        const heap = Object.assign(new Heap(cpu), { hasQuarantine });
        let live = [];
        let saved = { restore: heap.save(), live };
        for (const it of actions) {
          if (it === "save") saved = { restore: heap.save(), live };
          else if (it === "restore") {
            saved.restore();
            live = saved.live;
          } else if ("size" in it) {
            const address = heap.allocate(it.size);
            expect(address % 8).toBe(0);
            expect(
              live.some((other) => address <= other.address + other.bytes && other.address <= address + it.size),
            ).toBe(false);
            expect(cpu.memory.readBytes(address, it.size).includes(1)).toBe(false);
            cpu.memory.poke(address, new Uint8Array(it.size).fill(1));
            live = [...live, { address, bytes: it.size }].sort((a, b) => a.address - b.address);
          } else if (live.length > 0) {
            heap.free(live[it.free % live.length].address);
            live = live.toSpliced(it.free % live.length, 1);
          }
        }
        expect([...heap.liveBlocks()]).toEqual(live);
        for (const { address } of live) heap.free(address);
        if (hasQuarantine) heap.free(heap.allocate(2 ** 24));
        expect(heap.allocate(400_000)).toBe(0x28000000);
      }),
      100,
    );
  });

  test("in quarantine a freed block is not live, and is used again only when there is no other room", () => {
    const heap = Object.assign(new Heap(start(kasm(""), { maxMemory: 2 ** 16 }).execution.cpu), {
      hasQuarantine: true,
    });
    const first = heap.allocate(30_000);
    heap.free(first);
    expect(() => heap.free(first)).toThrow("not a live block");
    expect(heap.allocate(30_000)).toBeGreaterThan(first);
    expect(heap.allocate(30_000)).toBe(first);
  });

  test("a freed block between live ones is used again", () => {
    const source = `${service(7, 100)}copy $s0, $v0\n${service(7, 8)}copy $a0, $s0\n${service(8)}${service(7, 90)}sub $a0, $v0, $s0`;
    expect(resultOf(source)).toBe(0);
  });
});
