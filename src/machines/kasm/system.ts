import type { Builder } from "../../ir/builder";
import type { CheckRules, Finding } from "../../model/check-rules";
import type { Cpu } from "../../model/cpu";
import type { StackSlot, StateTable } from "../../model/debug-info";
import type { Fault } from "../../model/fault";
import type { BadAccess, Layout } from "../../model/layout";
import type { System } from "../../model/program";
import { saveAll } from "../../model/saving";
import { hex } from "../../source/characters";
import { decodeText } from "../../source/decode";
import type { Assembly } from "./assemble";
import { checkRules } from "./conventions";
import { wordAt, wordsOf } from "./executable";
import * as faults from "./faults";
import { stackSlots } from "./frames";
import { decode } from "./isa";
import { type Environment, liftInstruction } from "./semantics";
import { Services } from "./services";

const MOST_BLOCKS_SHOWN = 1000;

/** One run of a KASM program. */
export class KasmSystem implements System, Environment {
  readonly endAddress: number;
  private readonly services: Services;

  constructor(
    private readonly assembly: Assembly,
    private readonly layout: Layout,
    private readonly cpu: Cpu,
    readonly quirks: boolean,
  ) {
    this.endAddress = layout.code.end;
    this.services = new Services(cpu, layout.areas, quirks);
  }

  lift(m: Builder): void {
    const { address } = m;
    const isInText = address < this.endAddress && address % 4 === 0;
    const word = isInText ? wordAt(this.cpu.memory, address) : undefined;
    const decoded = word === undefined ? undefined : decode(word, address);
    if (decoded) liftInstruction(m, decoded, this);
    else if (word === undefined) m.trap(() => faults.badJump(address, this.endAddress));
    else m.trap(() => faults.unknownOpcode(word, word !== wordsOf(this.assembly.image.text)[address / 4]));
  }

  systemCall(m: Builder): void {
    this.services.lift(m);
  }

  explain(access: BadAccess): Fault {
    return faults.badAccess(access, this.layout);
  }

  save(): () => void {
    return saveAll(this.services.heap, this.services.files);
  }

  checkRules(report: (finding: Finding) => void): CheckRules {
    this.services.heap.hasQuarantine = true;
    return checkRules(this.assembly.image, this.assembly.quirks, this.cpu, report);
  }

  stackSlots(most: number): StackSlot[] {
    return stackSlots(this.assembly, this.cpu, most);
  }

  stateTables(): StateTable[] {
    const blocks: string[][] = [];
    for (const { address, bytes } of this.services.heap.liveBlocks()) {
      if (blocks.length === MOST_BLOCKS_SHOWN) {
        blocks.push(["...", "..."]);
        break;
      }
      blocks.push([hex(address), String(bytes)]);
    }
    const files = Array.from(this.services.files.open, ([handle, { name, mode, position }]) => [
      String(handle),
      decodeText(name),
      mode,
      String(position),
    ]);
    return [
      { name: "heap", columns: ["address", "bytes"], rows: blocks },
      { name: "files", columns: ["handle", "name", "mode", "position"], rows: files },
    ];
  }
}
