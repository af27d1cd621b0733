import type { Cpu } from "../../model/cpu";
import { concatenate, encodeText } from "../../source/decode";
import * as faults from "./faults";
import { Address, Descriptor, type Image } from "./image";
import { HEAP_END, HEAP_NEXT } from "./registers";

const END_OF_INPUT = 127;
const FILE_CHUNK = 1 << 14;

/** The file that `open_in` chose. `chunk` holds its bytes from `start`. */
interface InputFile {
  readonly handle: number;
  start: number;
  chunk: Uint8Array;
  taken: number;
}

export function pokeWords({ memory }: Cpu, address: number, words: readonly number[]): void {
  memory.poke(address, new Uint8Array(Int32Array.from(words).buffer));
}

/** The work that is too rare or too irregular for the IR. Each checks what it needs before it changes anything. */
export class Services {
  /** Run-time checks must hear of every block and every read, so then the short cuts are not taken. */
  isChecked = false;
  private file: InputFile | undefined;
  private zeros = new Uint8Array();

  /** @param stackEnd The first address above the stack. */
  constructor(
    private readonly cpu: Cpu,
    private readonly image: Image,
    readonly args: readonly string[],
    readonly stackEnd: number,
  ) {}

  save(): () => void {
    const file = this.file && { ...this.file };
    return () => {
      this.file = file && { ...file };
    };
  }

  exit(status: number): undefined {
    this.cpu.exit(status & 0xff);
  }

  clearFrame(base: number, bytes: number): undefined {
    if (base - bytes < Address.StackLimit) throw faults.stackOverflow(this.stackEnd, bytes);
    if (this.zeros.length < bytes) this.zeros = new Uint8Array(bytes);
    this.cpu.memory.writeBytes(base - bytes, this.zeros.subarray(0, bytes));
  }

  copy(to: number, from: number, bytes: number): undefined {
    this.cpu.memory.writeBytes(to, this.bytesAt(from, bytes));
  }

  /** Copies the array that `parameter` points to into the words below `top`, and points it there. */
  copyToStack(parameter: number, bytes: number, top: number): undefined {
    const { memory } = this.cpu;
    const copy = top - Math.ceil(bytes / 4) * 4;
    if (copy < Address.StackLimit) throw faults.stackOverflow(this.stackEnd, bytes);
    memory.check(parameter, 4, true);
    this.copy(copy, memory.read(parameter, 4), bytes);
    memory.write(parameter, 4, copy);
  }

  numberProcedure(descriptor: number, number: number): undefined {
    pokeWords(this.cpu, descriptor + Descriptor.Tag, [number + 1]);
    pokeWords(this.cpu, Address.Packed + 4 * number, [descriptor]);
    pokeWords(this.cpu, Address.PackedCount, [number + 1]);
  }

  /** @param link The address and the value of a word to store once the block exists. */
  allocate(size: number, link: readonly [number, number] | undefined): number {
    const { cpu } = this;
    const start = cpu.get(HEAP_NEXT);
    const end = start + Math.max(4, Math.ceil(size / 4) * 4);
    if (link && link[0] !== start) cpu.memory.check(link[0], 4, true);
    if (!cpu.memory.grow(end - Address.Heap)) faults.outOfMemory(size, start - Address.Heap);
    cpu.set(HEAP_NEXT, end);
    cpu.set(HEAP_END, this.isChecked ? end : Address.Heap + (cpu.memory.grownSize & -4));
    cpu.announce({ kind: "allocate", range: { start, end }, permanent: true });
    if (link) cpu.memory.write(link[0], 4, link[1]);
    return start;
  }

  printString(address: number, length: number): undefined {
    this.cpu.write("stdout", this.stringAt(address, this.image.stringsHaveLengths ? length | 0 : Infinity));
  }

  copyArgument(index: number, address: number): undefined {
    if (index >= this.args.length) faults.noSuchArgument(index, this.args.length);
    this.cpu.memory.writeBytes(address, concatenate([encodeText(this.args[index]), Uint8Array.of(0)]));
  }

  readChar(address: number): undefined {
    const { cpu, file } = this;
    cpu.memory.check(address, 1, true);
    const byte = file ? this.takeFrom(file) : cpu.input.take();
    cpu.memory.write(address, 1, byte < 0 ? END_OF_INPUT : byte);
  }

  openInput(name: number): number {
    const handle = this.cpu.openFile(this.stringAt(name, Infinity), "read");
    if (handle === undefined) return 0;
    this.closeInput();
    this.file = { handle, start: 0, chunk: new Uint8Array(), taken: 0 };
    return 1;
  }

  closeInput(): undefined {
    if (this.file) this.cpu.host.files.close(this.file.handle);
    this.file = undefined;
  }

  private takeFrom(file: InputFile): number {
    if (file.taken === file.chunk.length) {
      file.start += file.taken;
      file.chunk = this.cpu.host.files.read(file.handle, file.start, FILE_CHUNK);
      file.taken = 0;
    }
    return file.taken < file.chunk.length ? file.chunk[file.taken++] : -1;
  }

  /** Good until memory next changes. A copy of more than a few bytes is slow to allocate, so this is mostly a view. */
  private bytesAt(address: number, length: number): Uint8Array {
    const { memory } = this.cpu;
    const view = this.isChecked ? undefined : memory.peek(address, length);
    return view ? new Uint8Array(view.buffer, view.byteOffset, length) : memory.readBytes(address, length);
  }

  private stringAt(address: number, most: number): Uint8Array {
    const { memory } = this.cpu;
    let length = 0;
    while (length < most && memory.read(address + length, 1) !== 0) length++;
    return memory.readBytes(address, length);
  }
}
