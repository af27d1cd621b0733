import { RegisterFile } from "../../ir/value";
import { programCounterView, type RegisterView, viewOf } from "../../model/machine";

/** The registers that the machine or the assembler gives a job. */
export enum R {
  Zero = 0,
  At = 1,
  V0 = 2,
  A0 = 4,
  A1 = 5,
  A2 = 6,
  Gp = 28,
  Sp = 29,
  Fp = 30,
  Ra = 31,
}

function namesWith(from16To27: string): string[] {
  return `zero at v0 v1 a0 a1 a2 a3 t0 t1 t2 t3 t4 t5 t6 t7 ${from16To27} gp sp fp ra`.split(" ").map((it) => `$${it}`);
}

const SPECIFIED_NAMES = namesWith("t8 t9 s0 s1 s2 s3 s4 s5 s6 s7 s8 s9");
const ORIGINAL_NAMES = namesWith("s0 s1 s2 s3 s4 s5 s6 s7 t8 t9 k0 k1");

/** Names that are right in either numbering. */
export const TWIN_NAMES: Readonly<Record<string, number>> = { $s8: 26, $s9: 27, $k0: 26, $k1: 27 };

/** By number, each with its `$`. */
export function registerNames(quirks: boolean): readonly string[] {
  return quirks ? ORIGINAL_NAMES : SPECIFIED_NAMES;
}

function numbersOf(names: readonly string[]): Map<string, number> {
  const numbers = new Map(Object.entries(TWIN_NAMES));
  for (const [number, name] of names.entries()) numbers.set(name, number).set(`$${number}`, number);
  return numbers;
}

const SPECIFIED_NUMBERS = numbersOf(SPECIFIED_NAMES);
const ORIGINAL_NUMBERS = numbersOf(ORIGINAL_NAMES);

export function registerNumber(name: string, quirks: boolean): number | undefined {
  return (quirks ? ORIGINAL_NUMBERS : SPECIFIED_NUMBERS).get(name);
}

/** What a function must leave as it found it. */
export function preservedRegisters(quirks: boolean): number[] {
  return registerNames(quirks).flatMap((name, number) => (/^\$(?:s\d|[gsf]p)$/.test(name) ? [number] : []));
}

const file = new RegisterFile();

/** By number. Nothing ever writes `$zero`. */
export const GENERAL = SPECIFIED_NAMES.map((name) => file.add(name, "i32"));
export const LO = file.add("lo", "i32");
export const HI = file.add("hi", "i32");

const SPECIAL_VIEWS: Record<number, Partial<RegisterView>> = {
  [R.Zero]: { write: (_, value) => value === 0n },
  [R.Sp]: { role: "stack" },
  [R.Fp]: { role: "frame" },
};

export function registerViews(quirks: boolean): RegisterView[] {
  const general = registerNames(quirks).map((name, number) => {
    const twins = Object.keys(TWIN_NAMES).filter((twin) => TWIN_NAMES[twin] === number && twin !== name);
    const aliases = [name.slice(1), `$${number}`, ...twins.flatMap((twin) => [twin, twin.slice(1)])];
    return viewOf(GENERAL[number], { name, aliases, ...SPECIAL_VIEWS[number] });
  });
  return [
    ...general,
    viewOf(HI, { aliases: ["$hi"] }),
    viewOf(LO, { aliases: ["$lo"] }),
    programCounterView("pc", ["$pc"]),
  ];
}
