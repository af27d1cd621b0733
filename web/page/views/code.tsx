import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { hex } from "../../../src/source/characters";
import type { CurrentInstruction, ListedInstruction, ListedLine, Listing } from "../../machine/inspect-code";
import { refresh, run } from "../state/run";
import { screen } from "../state/screen";
import { useStore } from "../state/store";
import { hasFile, toggleBreakpoint } from "../state/work";
import { machine } from "../state/workers";
import { ColumnHeads, moveFocus, Prose, Scroller } from "../widgets";
import { useInspection } from "./inspection";
import type { ViewProps } from "./parts";

/** The next instruction's bits, and each line of source beside what it became. */
export function CodeView({ outline }: ViewProps): VNode {
  const { cursor } = useStore(screen);
  const { status, isOutdated } = useStore(run);
  const [turnedTo, setTurnedTo] = useState<number>();
  useLayoutEffect(() => setTurnedTo(undefined), [status?.step, cursor]);
  const hasExited = status?.ending?.kind === "exit";
  const around = turnedTo ?? (isOutdated ? undefined : cursor) ?? (hasExited ? status.place.address : undefined);
  const { value: instruction } = useInspection(() => machine.instruction());
  const { value: listing } = useInspection(() => machine.listing(around), [around]);
  const turn = (label: string, address: number | undefined): VNode | null =>
    address === undefined ? null : (
      <button type="button" class="link more" onClick={() => setTurnedTo(address)}>
        {label}
      </button>
    );
  return (
    <>
      {instruction && !hasExited && <Instruction instruction={instruction} />}
      <Scroller label="Listing">
        {turn("Earlier instructions", listing?.earlier)}
        {listing && (
          <ListingTable
            listing={listing}
            title={outline.isCompiled ? outline.title : undefined}
            hasExited={hasExited}
          />
        )}
        {turn("Later instructions", listing?.later)}
      </Scroller>
    </>
  );
}

function Instruction({ instruction: { text, summary, encoding } }: { instruction: CurrentInstruction }): VNode {
  const width = encoding?.fields.reduce((sum, field) => sum + field.width, 0) ?? 0;
  const bits = [...(encoding?.word.toString(2).padStart(width, "0") ?? "")];
  return (
    <section class="instruction" aria-label="Next instruction">
      <p title={summary}>
        <code>{text}</code> <Prose text={summary ?? ""} />
      </p>
      {encoding && (
        <dl class="bit-fields">
          {encoding.fields.map(({ name, width, meaning }, at) => (
            <div key={at} style={{ flexGrow: width }}>
              <dt>{name}</dt>
              <dd class="bits">{bits.splice(0, width).join("")}</dd>
              <dd>{meaning || "\u00a0"}</dd>
            </div>
          ))}
        </dl>
      )}
    </section>
  );
}

interface ListingProps {
  readonly listing: Listing;
  /** The name of the assembly language, if a compiler wrote it. */
  readonly title: string | undefined;
  readonly hasExited: boolean;
}

function ListingTable({ listing, title, hasExited }: ListingProps): VNode {
  const table = useRef<HTMLTableElement>(null);
  useLayoutEffect(() => {
    const row = table.current?.querySelector(".centre")?.getBoundingClientRect();
    const scroller = table.current?.parentElement;
    const frame = scroller?.getBoundingClientRect();
    if (!row || !scroller || !frame) return;
    const isInView = row.top > frame.top + 2 * row.height && row.bottom < frame.bottom - row.height;
    if (!isInView) scroller.scrollTop += row.top - frame.top - frame.height / 2;
  }, [listing.centre]);
  const hasSource = listing.lines.some(({ source }) => source);
  const hasWords = !title && listing.lines[0]?.instructions[0].word !== "";
  const titles = [...(hasSource ? ["Source"] : []), "Address", title ?? "Instruction", ...(hasWords ? ["Word"] : [])];
  const row = (line: ListedLine, instruction: ListedInstruction, at: number): VNode => {
    const { address, text, word, assembly } = instruction;
    const [isNext, isCentre] = [address === listing.pc && !hasExited, address === listing.centre];
    return (
      <tr key={address} class={`${isNext ? "next" : ""} ${isCentre ? "centre" : ""}`} aria-current={isNext}>
        {hasSource && at === 0 && <SourceCell line={line} />}
        <td>
          <AddressButton line={line} instruction={instruction} isFirst={at === 0} isTabStop={isCentre} />
        </td>
        <td>{title ? (assembly ?? <span class="faint">{`\u00a0 ${text}`}</span>) : text}</td>
        {hasWords && <td class="faint">{word}</td>}
      </tr>
    );
  };
  return (
    <table ref={table} class="listing" onKeyDown={(event) => moveFocus(event, 1)}>
      <ColumnHeads titles={titles} />
      {listing.lines.map((line) => (
        <tbody key={line.instructions[0].address}>
          {line.label && (
            <tr>
              <th scope="rowgroup" colSpan={titles.length} class="token-label token-defined">
                {line.label}:
              </th>
            </tr>
          )}
          {line.instructions.map((it, at) => row(line, it, at))}
        </tbody>
      ))}
    </table>
  );
}

function SourceCell({ line: { source, instructions } }: { line: ListedLine }): VNode {
  return (
    <th
      scope="rowgroup"
      rowSpan={instructions.length}
      class="source"
      title={source && `${source.file}:${source.line}  ${source.text}`}
    >
      <div style={{ "--lines": instructions.length }}>
        <span class="faint">{source?.line}</span> {source?.text}
      </div>
    </th>
  );
}

interface AddressButtonProps {
  readonly line: ListedLine;
  readonly instruction: ListedInstruction;
  readonly isFirst: boolean;
  readonly isTabStop: boolean;
}

/** A line's first instruction shares the line's breakpoint with the editor. */
function AddressButton({ line: { source }, instruction, isFirst, isTabStop }: AddressButtonProps): VNode {
  const { address, isBreakpoint } = instruction;
  const toggle = (): void => {
    if (source && isFirst && hasFile(source.file) && !run.state.isOutdated) toggleBreakpoint(source);
    else void machine.toggleBreakpointAt(address).then(refresh);
  };
  return (
    <button
      type="button"
      class="address"
      aria-label={`Breakpoint at ${hex(address)}`}
      aria-pressed={isBreakpoint}
      tabIndex={isTabStop ? 0 : -1}
      onClick={toggle}
    >
      {hex(address)}
    </button>
  );
}
