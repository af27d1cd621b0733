import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { hex } from "../../../src/source/characters";
import type { Cell } from "../../machine/inspect-data";
import type { LastWrite } from "../../machine/runner";
import { goToStep, run, whoWrote } from "../state/run";
import { screen } from "../state/screen";
import { Store, useStore } from "../state/store";
import { work } from "../state/work";
import { machine } from "../state/workers";
import { IconButton, moveFocus, Prose, Remark, Scroller } from "../widgets";
import { useChanges, useInspection } from "./inspection";
import { AddressField, PlaceLink, Value, type ViewProps } from "./parts";
import { count, showWord } from "./values";

const CELLS = 128;
/** The pixels that the address, and a cell for each byte of its word, need in a row. */
const WIDTHS = { address: 100, perByte: 28 } as const;

/** It is kept while other views are looked at. */
const typed = new Store<{ expression: string | undefined }>({ expression: undefined });
work.listen((before) => before.opening !== work.state.opening && typed.set({ expression: undefined }));

function charactersOf({ bits, bytes }: Cell, stride: number): string {
  const codes =
    stride === 1 && bits < 256n ? [bits] : Array.from({ length: bytes }, (_, at) => (bits >> BigInt(8 * at)) & 255n);
  const text = codes.map((code) => (code >= 32n && code < 127n ? String.fromCharCode(Number(code)) : "·")).join("");
  return stride === 1 && text.includes("·") ? "·" : text;
}

export function MemoryView({ outline }: ViewProps): VNode {
  const { format } = useStore(screen);
  const { expression = outline.landmarks[0].expression } = useStore(typed);
  const setExpression = (text: string): void => typed.set({ expression: text });
  const { value, error, step } = useInspection(() => machine.memory(expression, CELLS), [expression]);
  const { cells = [], stride = 1 } = value ?? {};
  const isChanged = useChanges(
    step,
    cells.map(({ address, bits }) => [address, bits] as const),
  );
  const [chosenAddress, choose] = useState<number>();
  useLayoutEffect(() => choose(undefined), [expression]);
  const cellAt = (wanted: number | undefined): Cell | undefined => cells.find(({ address }) => address === wanted);
  const chosen = cellAt(chosenAddress) ?? cellAt(value?.address) ?? cells.at(-1);
  const toolbar = useRef<HTMLDivElement>(null);
  const room = (useWidth(toolbar) - WIDTHS.address) / (WIDTHS.perByte * outline.wordBytes);
  const perRow = 2 ** Math.max(0, Math.floor(Math.log2(Math.max(1, room))));
  const rows = Array.from({ length: Math.ceil(cells.length / perRow) }, (_, row) =>
    cells.slice(row * perRow, (row + 1) * perRow),
  );
  const turn = (pages: number) => (): void =>
    setExpression(hex(Math.max(0, cells[0].address + pages * CELLS * stride)));
  const button = (cell: Cell): VNode => (
    <button
      type="button"
      class={cell.bits === 0n ? "cell zero" : "cell"}
      aria-pressed={cell === chosen}
      tabIndex={cell === chosen ? 0 : -1}
      onFocus={() => choose(cell.address)}
      onClick={() => choose(cell.address)}
    >
      <Value text={showWord(cell, format, cells[cells.indexOf(cell) + 1])} isChanged={isChanged(cell.address)} />
    </button>
  );
  return (
    <>
      <div class="row toolbar" ref={toolbar}>
        <AddressField outline={outline} value={expression} onChange={setExpression} />
        <IconButton icon="up" label="Lower addresses" disabled={!value} onClick={turn(-1)} />
        <IconButton icon="down" label="Higher addresses" disabled={!value} onClick={turn(1)} />
      </div>
      <Scroller label="Words of memory">
        {error && (
          <Remark>
            <Prose text={error} />
          </Remark>
        )}
        <table class="memory" onKeyDown={(event) => moveFocus(event, perRow)}>
          <tbody>
            {rows.map((row) => (
              <tr key={row[0].address}>
                <th scope="row">{hex(row[0].address)}</th>
                {row.map((cell) => (
                  <td key={cell.address}>{button(cell)}</td>
                ))}
                <td class="faint characters">{row.map((cell) => charactersOf(cell, stride)).join("")}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </Scroller>
      {chosen && <Writer key={`${chosen.address} ${step}`} cell={chosen} />}
    </>
  );
}

function useWidth(element: { readonly current: HTMLElement | null }): number {
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => setWidth(element.current?.offsetWidth ?? 0), []);
  useEffect(() => {
    const observer = new ResizeObserver(() => setWidth(element.current?.offsetWidth ?? 0));
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return width;
}

function Writer({ cell }: { cell: Cell }): VNode {
  const { activity } = useStore(run);
  const [write, setWrite] = useState<LastWrite>();
  return (
    <div class="row footer">
      <button type="button" aria-disabled={!!activity} onClick={() => activity ?? whoWrote(cell).then(setWrite)}>
        Who wrote this?
      </button>
      <p class="grow" aria-live="polite">
        <code>{hex(cell.address)}</code> {write && <Answer write={write} cell={cell} />}
      </p>
    </div>
  );
}

function Answer({ write, cell }: { write: LastWrite; cell: Cell }): VNode {
  const since = run.state.status?.earliest ? "in the steps that are still kept" : "since the program was loaded";
  if (write.kind !== "found")
    return <>{write.kind === "never" ? `has not been written ${since}.` : "The search was stopped."}</>;
  return (
    <>
      was {showWord({ ...cell, bits: write.before }, screen.state.format)} until <PlaceLink place={write.place} /> wrote
      it.{" "}
      <button type="button" class="link" onClick={() => goToStep(write.step)}>
        Go to step {count(write.step)}
      </button>
    </>
  );
}
