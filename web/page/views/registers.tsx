import type { VNode } from "preact";
import type { RegisterValue } from "../../machine/inspect-data";
import { run } from "../state/run";
import { FORMATS, type Format, screen } from "../state/screen";
import { useStore } from "../state/store";
import { machine } from "../state/workers";
import { Choice, Scroller } from "../widgets";
import { useChanges, useInspection } from "./inspection";
import { Value } from "./parts";
import { showWord } from "./values";

/** In characters. Most values fit, so the columns seldom move. */
const NARROWEST = 16;

const ROLES: Record<string, string> = { pc: "program counter", stack: "stack pointer", frame: "frame pointer" };

/** Addresses and flags are always in hex, as they are in the other views. */
function show(register: RegisterValue, format: Format, next: RegisterValue | undefined): string {
  if (register.role && format !== "unsigned")
    return format === "hex" ? showWord(register, format) : `0x${register.bits.toString(16)}`;
  return showWord(register, format, next?.role ? undefined : next);
}

export function Registers(): VNode {
  const { format } = useStore(screen);
  const { outline } = useStore(run);
  const { value = [], step } = useInspection(() => machine.registers());
  const registers = outline ? value : [];
  const isChanged = useChanges(
    step,
    registers.map(({ name, bits }) => [name, bits] as const),
  );
  const texts = registers.map((register, at) => show(register, format, registers[at + 1]));
  const width = Math.max(NARROWEST, ...registers.map(({ name }, at) => name.length + 1 + texts[at].length));
  return (
    <div class="panel registers">
      <div class="panel-head">
        <h2>Registers</h2>
        <Choice
          label="Show values as"
          value={format}
          options={FORMATS}
          onChange={(chosen) => screen.set({ format: chosen })}
        />
      </div>
      <Scroller label="Registers">
        <dl style={{ "--width": `${width}ch` }}>
          {registers.map(({ name, role }, at) => (
            <div key={name} title={role && ROLES[role]}>
              <dt>{name}</dt>
              <dd class={registers[at].bits === 0n ? "zero" : undefined}>
                <Value text={texts[at]} isChanged={isChanged(name)} />
              </dd>
            </div>
          ))}
        </dl>
      </Scroller>
    </div>
  );
}
