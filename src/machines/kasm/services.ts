import type { Builder } from "../../ir/builder";
import type { I32 } from "../../ir/value";
import type { Cpu } from "../../model/cpu";
import type { Area } from "../../model/layout";
import { scanInteger, skipWhiteSpace, takeOneOf } from "../../model/scan";
import * as faults from "./faults";
import { Files } from "./files";
import { Heap } from "./heap";
import { SERVICE_NAMES, type ServiceName } from "./isa";
import { GENERAL, R } from "./registers";

const NEWLINE = 10;

/** What `sys` does. */
export class Services {
  readonly heap: Heap;
  readonly files: Files;

  constructor(
    private readonly cpu: Cpu,
    private readonly areas: readonly Area[],
    private readonly quirks: boolean,
  ) {
    this.heap = new Heap(cpu);
    this.files = new Files(cpu);
  }

  /** The code is nearly always set just before, so compiled code keeps only one of these ways. */
  lift(m: Builder): void {
    const [code, argument] = [m.get(GENERAL[R.V0]), m.get(GENERAL[R.A0])];
    const is = (name: ServiceName): I32 => m.eq(code, SERVICE_NAMES.indexOf(name));
    m.when(is("write_char"), () => m.print("byte", argument));
    m.when(is("write_int"), () => m.print(this.quirks ? "unsigned" : "signed", argument));
    m.trapIf(is("exit"), (status) => this.cpu.exit(status & 0xff), argument);
    m.service((number) => this.serve(number), code);
  }

  private serve(code: number): void {
    const { heap, files } = this;
    switch (SERVICE_NAMES[code]) {
      case "read_int":
        this.readInt();
        break;
      case "read_char":
        this.set(R.A0, this.readChar());
        break;
      case "read_string":
        this.readString(this.get(R.A0), this.get(R.A1));
        break;
      case "write_string":
        this.cpu.write("stdout", this.stringAt(this.get(R.A0)));
        break;
      case "allocate":
        this.set(R.V0, heap.allocate(this.get(R.A0)));
        break;
      case "deallocate":
        if (this.get(R.A0) !== 0) heap.free(this.get(R.A0));
        break;
      case "open_file": {
        const mode = this.quirks ? R.A2 : R.A1;
        this.set(R.V0, files.openFile(this.stringAt(this.get(R.A0)), this.get(mode), GENERAL[mode].name));
        break;
      }
      case "close_file":
        files.close(this.get(R.A0));
        break;
      case "seek":
        files.seek(this.get(R.A0), this.get(R.A1) | 0, this.get(R.A2));
        break;
      case "read_file":
        this.set(R.V0, files.read(this.get(R.A0), this.get(R.A1), this.get(R.A2)));
        break;
      case "write_file":
        this.set(R.V0, files.write(this.get(R.A0), this.get(R.A1), this.get(R.A2)));
        break;
      default:
        faults.unknownService(code);
    }
  }

  private readInt(): void {
    const { input } = this.cpu;
    skipWhiteSpace(input);
    if (input.peek() >= 0) this.set(R.A0, Number(BigInt.asUintN(32, scanInteger(input) ?? 0n)));
  }

  private readChar(): number {
    const { input } = this.cpu;
    if (!this.quirks) return input.take();
    skipWhiteSpace(input);
    const first = input.take();
    for (let byte = first; byte >= 0 && byte !== NEWLINE; ) byte = input.take();
    return first;
  }

  private readString(buffer: number, size: number): void {
    if (size === 0) return;
    const { input, memory } = this.cpu;
    const bytes: number[] = [];
    while (bytes.length < size - 1 && input.peek() >= 0 && input.peek() !== NEWLINE) {
      bytes.push(input.take());
      // An endless line must fault when it leaves memory, and not be gathered first.
      if (bytes.length % 0x10000 === 0) memory.check(buffer, bytes.length, true);
    }
    takeOneOf(input, "\n");
    bytes.push(0);
    memory.writeBytes(buffer, Uint8Array.from(bytes));
  }

  /** Without its zero. */
  private stringAt(start: number): Uint8Array {
    const { memory } = this.cpu;
    const view = memory.peek(start, this.bytesFrom(start));
    let length = 0;
    for (const most = view?.byteLength ?? 0; length < most && view?.getUint8(length) !== 0; ) length++;
    // If memory ended before a zero came, this faults.
    memory.read(start + length, 1);
    return memory.readBytes(start, length);
  }

  /** How much memory there is from an address to the end of its area. */
  private bytesFrom(address: number): number {
    for (const { start, size, growsTo } of this.areas) {
      const end = start + (growsTo ? this.cpu.memory.grownSize : size);
      if (address >= start && address < end) return end - address;
    }
    return 0;
  }

  private get(register: R): number {
    return this.cpu.get(GENERAL[register]);
  }

  private set(register: R, value: number): void {
    this.cpu.set(GENERAL[register], value);
  }
}
