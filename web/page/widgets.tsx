import type { ComponentChildren, VNode } from "preact";
import { useId } from "preact/hooks";
import { Icon, type IconName } from "./icons";

interface IconButtonProps {
  readonly icon: IconName;
  readonly label: string;
  /** Whether the label is written out, where there is room. */
  readonly isLabelled?: boolean;
  readonly disabled?: boolean;
  onClick(): void;
}

export function IconButton({ icon, label, isLabelled, disabled, onClick }: IconButtonProps): VNode {
  return (
    <button type="button" class="quiet" aria-label={label} title={label} disabled={disabled} onClick={onClick}>
      <Icon name={icon} />
      {isLabelled && <span class="wide-only">{label}</span>}
    </button>
  );
}

interface ChoiceProps<Value extends string> {
  readonly label: string;
  readonly isLabelShown?: boolean;
  readonly value: Value;
  /** Each is a value, or a value and its title. */
  readonly options: readonly (Value | readonly [Value, string])[];
  onChange(value: Value): void;
}

export function Choice<Value extends string>(props: ChoiceProps<Value>): VNode {
  const id = useId();
  const options = props.options.map((option) => (typeof option === "string" ? [option, option] : option));
  return (
    <span class="field">
      <label for={id} class={props.isLabelShown ? undefined : "unseen"}>
        {props.label}
      </label>
      <select id={id} value={props.value} onChange={(event) => props.onChange(event.currentTarget.value as Value)}>
        {options.map(([value, title]) => (
          <option key={value} value={value}>
            {title}
          </option>
        ))}
      </select>
    </span>
  );
}

/** Lets arrow keys move the focus among the buttons in an element, of which only one is a stop for Tab. */
export function moveFocus(event: KeyboardEvent, perRow?: number): void {
  const buttons = [...(event.currentTarget as HTMLElement).querySelectorAll("button")];
  const at = buttons.indexOf(event.target as HTMLButtonElement);
  const targets: Record<string, number | undefined> = {
    ArrowLeft: at - 1,
    ArrowRight: at + 1,
    ArrowUp: perRow && at - perRow,
    ArrowDown: perRow && at + perRow,
    Home: 0,
    End: buttons.length - 1,
  };
  const target = targets[event.key];
  if (target === undefined || at < 0) return;
  event.preventDefault();
  buttons[target]?.focus();
}

export interface Tab {
  readonly name: string;
  readonly title: string;
  /** A number of things that want attention. */
  readonly badge?: number | undefined;
}

interface TabsProps {
  readonly label: string;
  readonly class: string;
  readonly tabs: readonly Tab[];
  readonly chosen: string;
  /** What stands beside the tabs. */
  readonly tools?: ComponentChildren;
  readonly children: ComponentChildren;
  onChoose(name: string): void;
}

/** A panel with a row of tabs. */
export function Tabs({ label, class: kind, tabs, chosen, tools, children, onChoose }: TabsProps): VNode {
  const id = useId();
  return (
    <section class={`panel ${kind}`} aria-label={label}>
      <div class="panel-head">
        <div role="tablist" aria-label={label} onKeyDown={moveFocus}>
          {tabs.map(({ name, title, badge }, at) => (
            <button
              key={name}
              id={`${id}-${at}`}
              type="button"
              role="tab"
              aria-selected={name === chosen}
              aria-controls={id}
              tabIndex={name === chosen ? 0 : -1}
              onClick={() => onChoose(name)}
              onFocus={() => onChoose(name)}
            >
              {title}
              {badge ? <span class="badge"> {badge}</span> : null}
            </button>
          ))}
        </div>
        {tools}
      </div>
      <div id={id} role="tabpanel" aria-labelledby={`${id}-${tabs.findIndex(({ name }) => name === chosen)}`}>
        {children}
      </div>
    </section>
  );
}

/** An area that scrolls, and so must be able to take the focus. */
export function Scroller({ label, children }: { label: string; children: ComponentChildren }): VNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard scrolls only what has the focus.
    <section class="scroller" aria-label={label} tabIndex={0}>
      {children}
    </section>
  );
}

export function Remark({ children }: { children: ComponentChildren }): VNode {
  return <p class="remark">{children}</p>;
}

/** A message, with what it puts in back quotes set as code. */
export function Prose({ text }: { text: string }): VNode {
  return <>{text.split(/`([^`]+)`/).map((part, at) => (at % 2 === 1 ? <code key={at}>{part}</code> : part))}</>;
}

export function ColumnHeads({ titles }: { titles: readonly string[] }): VNode {
  return (
    <thead>
      <tr>
        {titles.map((title) => (
          <th key={title} scope="col">
            {title}
          </th>
        ))}
      </tr>
    </thead>
  );
}
