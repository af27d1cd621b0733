import type { I32 } from "../../ir/value";
import type { Changes } from "./changes";
import * as faults from "./faults";
import { HEAP_END, HEAP_NEXT } from "./registers";
import type { Services } from "./services";
import type { Step } from "./step";

/** One call of a built-in, with or without a frame. */
export interface Invocation {
  readonly step: Step;
  /** Counts from 0, after the static link. Read them all before `returning`. */
  argument(index: number): I32;
  /** The changes that go back to the caller. */
  returning(result?: I32): Changes;
}

export interface Primitive {
  readonly parameters: readonly string[];
  readonly summary: string;
  readonly endsRun?: boolean;
  lift(call: Invocation): void;
}

/** A built-in that only prints, which compiled code does on its own. */
function printing(parameters: string[], summary: string, print: (call: Invocation) => void): Primitive {
  const lift = (call: Invocation): void => {
    print(call);
    call.step.end(call.returning());
  };
  return { parameters, summary, lift };
}

function served(
  parameters: string[],
  summary: string,
  work: (services: Services, first: number, second: number) => number | undefined,
  endsRun = false,
): Primitive {
  const lift = ({ step, argument, returning }: Invocation): void => {
    const values = parameters.map((_, index) => argument(index));
    step.serve(
      returning(),
      endsRun ? "trap" : "service",
      (first, second) => work(step.run.services, first, second),
      ...values,
    );
  };
  return { parameters, summary, endsRun, lift };
}

/**
 * Takes a block from the heap; its size is the last parameter.
 * @param link The address and the value of a word to store, given the block and the first argument.
 */
function allocating(parameters: string[], summary: string, link?: <T>(block: T, first: T) => [T, T]): Primitive {
  const lift = ({ step, argument, returning }: Invocation): void => {
    const { m, run } = step;
    const [first, size] = [argument(0), argument(parameters.length - 1)];
    const block = m.get(HEAP_NEXT);
    // A size of 0 fails this test too.
    step.when(m.ltU(m.sub(size, 1), m.sub(m.get(HEAP_END), block)), () => {
      m.set(HEAP_NEXT, m.add(block, m.and(m.add(size, 3), -4)));
      if (link) m.store(...link(block, first));
      step.end(returning(block));
    });
    const work = (bytes: number, value: number, next: number): number =>
      run.services.allocate(bytes, link?.(next, value));
    step.serve(returning(), "service", work, size, first, block);
  };
  return { parameters, summary, lift };
}

function definePrimitives() {
  const block = allocating(["size"], "Gives a new block of zeros.");
  return {
    print: printing(["n"], "Prints a space, and then a number.", ({ step: { m }, argument }) => {
      m.print("byte", m.i32(32));
      m.print("signed", argument(0));
    }),
    newline: printing([], "Ends the line.", ({ step: { m } }) => m.print("byte", m.i32(10))),
    print_num: printing(["n"], "Prints a number.", ({ step, argument }) => step.m.print("signed", argument(0))),
    print_char: printing(["c"], "Prints a byte.", ({ step, argument }) => step.m.print("byte", argument(0))),
    print_string: served(
      ["s", "n"],
      "Prints the bytes up to a zero; at most n of them if the program has a `FUNC`.",
      (services, address, most) => services.printString(address, most),
    ),
    read_char: served(["p"], "Stores the next byte of input at p, or 127 at the end.", (it, at) => it.readChar(at)),
    open_in: served(["name"], "Takes input from a file and gives 1, or else gives 0.", (it, name) =>
      it.openInput(name),
    ),
    close_in: served([], "Takes input from standard input again.", (services) => services.closeInput()),
    argc: served([], "Gives the number of arguments, with the program's name.", (services) => services.args.length),
    argv: served(["i", "p"], "Copies argument i and a zero byte to p.", (it, index, at) => it.copyArgument(index, at)),
    exit: served(["n"], "Ends the run with status n.", (services, status) => services.exit(status), true),
    new: block,
    gc_alloc: block,
    newgc: allocating(["desc", "size"], "Gives a new block whose first word is desc.", (at, first) => [at, first]),
    gc_debug: printing(["flags"], "Does nothing.", () => {}),
  } satisfies Record<string, Primitive>;
}

/** These have no name of the form `_print_num`, under which one compiler's library has the others. */
const ONLY_IN_LIB = ["print", "new", "gc_alloc", "newgc", "gc_debug"];
const NEW_BY_REFERENCE = "_new";

let library: Map<string, Primitive> | undefined;

/** The library of every generation, by the names that programs use. */
export function builtIns(): ReadonlyMap<string, Primitive> {
  if (library) return library;
  const primitives = definePrimitives();
  const all = Object.entries(primitives);
  library = new Map([
    ...all.map(([name, primitive]) => [`lib.${name}`, primitive] as const),
    ["Lib.Print", primitives.print],
    ["Lib.Newline", primitives.newline],
    ...all.filter(([name]) => !ONLY_IN_LIB.includes(name)).map(([name, primitive]) => [`_${name}`, primitive] as const),
    [
      NEW_BY_REFERENCE,
      allocating(["p", "size"], "Stores the address of a new block at p.", (at, first) => [first, at]),
    ],
  ]);
  return library;
}

const HOSTS: ReadonlyMap<string, string> = new Map([
  ["exit", "lib.exit"],
  ["gc_debug", "lib.gc_debug"],
  ["scratch_alloc", "lib.new"],
  ["=scratch_alloc", "lib.new"],
]);

/** What `PRIMDEF name host` binds. A host that is not known may still be bound to a name that is. */
export function primitiveFor(name: string, host: string): Primitive | undefined {
  const known = builtIns();
  const usualName = name === NEW_BY_REFERENCE ? name : (HOSTS.get(host) ?? host.replace(/^(lib)_/i, "$1."));
  return known.get(usualName) ?? known.get(name);
}

export function missingPrimitive(host: string): Primitive {
  const lift = ({ step }: Invocation): void => step.fail(() => faults.unknownPrimitive(host));
  return { parameters: [], summary: "A built-in that does not exist.", lift };
}
