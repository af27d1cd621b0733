/** Pieces that several views share. */

import type { ComponentChildren, VNode } from "preact";
import type { CodePlace, Line } from "../../machine/places";
import type { Outline } from "../../machine/runner";
import { reveal } from "../state/run";
import { Choice, Prose } from "../widgets";
import { describePlace } from "./values";

export interface ViewProps {
  readonly outline: Outline;
}

export function LineLink({ line, children }: { line: Line; children?: ComponentChildren }): VNode {
  return (
    <button type="button" class="link" onClick={() => reveal(line)}>
      {children ?? `${line.file}:${line.line}`}
    </button>
  );
}

export function PlaceLink({ place }: { place: CodePlace }): VNode {
  return place.source ? <LineLink line={place.source} /> : <span>{describePlace(place)}</span>;
}

interface AdviceProps {
  readonly hint: string | undefined;
  readonly notes: readonly (readonly [link: VNode, message: string])[];
}

/** What follows a message: the likely mend, and the other places that bear on it. */
export function Advice({ hint, notes }: AdviceProps): VNode {
  return (
    <>
      {[...(hint ? [[null, hint] as const] : []), ...notes].map(([link, message], at) => (
        <p key={at} class="faint">
          {link} <Prose text={message} />
        </p>
      ))}
    </>
  );
}

/** Colour alone would tell a screen reader nothing. */
export function Value({ text, isChanged }: { text: string; isChanged: boolean }): VNode {
  if (!isChanged) return <span class="value">{text}</span>;
  return (
    <mark class="value">
      {text}
      <span class="unseen"> (changed)</span>
    </mark>
  );
}

interface AddressProps extends ViewProps {
  readonly value: string;
  onChange(expression: string): void;
}

/** An expression for an address, which is typed or picked from the program's landmarks. */
export function AddressField({ outline, value, onChange }: AddressProps): VNode {
  const landmarks = outline.landmarks.map(({ expression, name }) => [expression, name] as const);
  const isLandmark = landmarks.some(([expression]) => expression === value);
  return (
    <>
      <label class="field grow">
        Address
        <input
          class="code"
          value={value}
          spellcheck={false}
          autocapitalize="off"
          title="A number, a label, a register, or a sum of them"
          onInput={(event) => onChange(event.currentTarget.value)}
        />
      </label>
      <Choice
        label="Go to"
        value={isLandmark ? value : ""}
        options={[...(isLandmark ? [] : [["", "Go to…"] as const]), ...landmarks]}
        onChange={onChange}
      />
    </>
  );
}
