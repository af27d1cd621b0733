import type { RegisterView } from "../../model/machine";
import type { Program, ProgramSymbol } from "../../model/program";

/** Machines write registers as `r0`, `$t0` or `[arg]`, and users may leave the marks off or use gdb's `$`. */
function bare(name: string): string {
  return name.replace(/^\$|^\[|]$/g, "").toLowerCase();
}

const ROLE_NAMES = { pc: "pc", stack: "sp", frame: "fp", flags: "flags" } as const;

/** The registers and labels of a program, by name. */
export class Names {
  private readonly registers = new Map<string, RegisterView>();
  private readonly symbols: ReadonlyMap<string, ProgramSymbol>;
  private labels: ReadonlyMap<number, string> | undefined;

  constructor(private readonly program: Program) {
    const views = program.machine.registers;
    for (const view of views) if (view.role) this.registers.set(ROLE_NAMES[view.role], view);
    for (const view of views) {
      for (const name of [view.name, ...(view.aliases ?? [])]) this.registers.set(bare(name), view);
    }
    this.symbols = new Map(program.symbols.map((symbol) => [symbol.name, symbol]));
  }

  register(name: string): RegisterView | undefined {
    return this.registers.get(bare(name));
  }

  symbol(name: string): ProgramSymbol | undefined {
    return (
      this.symbols.get(name) ??
      (name.startsWith("$") && !this.register(name) ? this.symbols.get(name.slice(1)) : undefined)
    );
  }

  labelAt(address: number): string | undefined {
    this.labels ??= new Map(this.program.symbols.toReversed().map((symbol) => [symbol.address, symbol.name]));
    return this.labels.get(address);
  }

  all(): string[] {
    return [...this.program.machine.registers.map(({ name }) => name), ...this.symbols.keys()];
  }
}
