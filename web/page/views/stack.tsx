import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { hex, plural } from "../../../src/source/characters";
import { screen } from "../state/screen";
import { useStore } from "../state/store";
import { machine } from "../state/workers";
import { Choice, ColumnHeads, Remark, Scroller } from "../widgets";
import { useChanges, useInspection } from "./inspection";
import { PlaceLink, Value } from "./parts";
import { describePlace, showWord } from "./values";

/** Slots that hold addresses are in hex whatever the format is. */
const HOLDS_ADDRESS = /address|pointer|saved|link/i;

export function StackView(): VNode {
  const { format } = useStore(screen);
  const { value: { frames, framesLeftOut } = { frames: [], framesLeftOut: 0 }, step } = useInspection(() =>
    machine.stack(),
  );
  const cells = frames.flatMap(({ slots }) => slots);
  const isChanged = useChanges(
    step,
    cells.map(({ address, bits }) => [address, bits] as const),
    true,
  );
  return (
    <Scroller label="Frames, innermost first">
      <ol class="frames">
        {frames.map(({ place, slots }, level) => (
          <li key={level}>
            <div class="frame-head">
              <strong>{place.function ?? "(no name)"}</strong> <PlaceLink place={place} />
            </div>
            <table aria-label={`Slots of frame ${level}`}>
              <tbody>
                {slots.map((slot, at) => (
                  <tr key={slot.address}>
                    <td class="faint">{hex(slot.address)}</td>
                    <th scope="row">{slot.role}</th>
                    <td class="number">
                      <Value
                        text={HOLDS_ADDRESS.test(slot.role) ? hex(slot.bits) : showWord(slot, format, slots[at + 1])}
                        isChanged={isChanged(slot.address)}
                      />
                    </td>
                  </tr>
                ))}
              </tbody>
            </table>
          </li>
        ))}
      </ol>
      {framesLeftOut > 0 && <Remark>and {plural(framesLeftOut, "more frame")}</Remark>}
      {frames.length > 0 && cells.length === 0 && <Remark>The stack is empty.</Remark>}
    </Scroller>
  );
}

export function VariablesView(): VNode {
  const [wanted, setLevel] = useState(0);
  const frames = useInspection(() => machine.stack()).value?.frames ?? [];
  const level = wanted < frames.length ? wanted : 0;
  const { value: variables = [], step } = useInspection(() => machine.variables(level), [level]);
  const isChanged = useChanges(
    step,
    variables.map(({ name, value }) => [`${level} ${name}`, value] as const),
  );
  return (
    <>
      <div class="row toolbar">
        <Choice
          label="Frame"
          isLabelShown
          value={String(level)}
          options={frames.map(
            ({ place }, at) => [String(at), `${place.function ?? ""} ${describePlace(place)}`] as const,
          )}
          onChange={(chosen) => setLevel(Number(chosen))}
        />
      </div>
      <Scroller label="Variables in scope">
        <table class="data">
          <ColumnHeads titles={["Name", "Value", "Type", "Kind"]} />
          <tbody>
            {variables.map(({ name, value, type, role }, at) => (
              <tr key={at}>
                <th scope="row">{name}</th>
                <td class="wraps">
                  <Value text={value} isChanged={isChanged(`${level} ${name}`)} />
                </td>
                <td class="faint">{type}</td>
                <td class="faint">{role}</td>
              </tr>
            ))}
          </tbody>
        </table>
        {variables.length === 0 && <Remark>No variable is in scope here.</Remark>}
      </Scroller>
    </>
  );
}
