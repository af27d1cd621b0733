import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Problem, TextRange } from "../../../src/tools/language/answers";
import type { Status } from "../../machine/run";
import { analysis } from "../state/analysis";
import { run, type } from "../state/run";
import { screen } from "../state/screen";
import { useStore } from "../state/store";
import { Prose, Remark, Scroller, Tabs } from "../widgets";
import { Advice, LineLink } from "./parts";

/** The pixels from the bottom within which the console still follows new output. */
const NEAR_THE_END = 24;

export function LowerPanel(): VNode {
  const { lowerView } = useStore(screen);
  const { problems } = useStore(analysis);
  const { failure, isOutdated } = useStore(run);
  // Loading says more than the editor can only of a file that is not a source.
  const refusal = problems.length === 0 && !isOutdated ? failure : undefined;
  const tabs = [
    { name: "console", title: "Console" },
    { name: "problems", title: "Problems", badge: refusal ? 1 : problems.length },
  ];
  return (
    <Tabs
      label="Output"
      class="lower"
      tabs={tabs}
      chosen={lowerView}
      onChoose={(name) => screen.set({ lowerView: name })}
    >
      {lowerView === "console" ? <Console /> : <Problems problems={problems} refusal={refusal} />}
    </Tabs>
  );
}

function Console(): VNode {
  const { status, activity, loading } = useStore(run);
  const output = useRef<HTMLPreElement>(null);
  const scroller = output.current?.parentElement;
  const wasAtEnd = !scroller || scroller.scrollHeight - scroller.scrollTop - scroller.clientHeight < NEAR_THE_END;
  useLayoutEffect(() => {
    const element = output.current?.parentElement;
    // A fault's message starts with its cause, so that is the part to bring into view.
    const fault = element?.querySelector<HTMLElement>(".ending");
    if (element && wasAtEnd) element.scrollTop = fault ? fault.offsetTop - 2 * NEAR_THE_END : element.scrollHeight;
  }, [status]);
  return (
    <>
      <Scroller label="The program's output">
        <pre
          key={loading}
          ref={output}
          class="console"
          role="log"
          aria-busy={activity !== undefined && !status?.wantsInput}
        >
          {status?.console.map(({ kind, text }, at) => (
            <span key={at} class={kind}>
              {kind === "gap" ? `${text} are not shown` : text}
            </span>
          ))}
          {status?.ending?.explanation && (
            <span class={`ending ${status.ending.kind}`}>{status.ending.explanation}</span>
          )}
        </pre>
      </Scroller>
      <InputLine />
    </>
  );
}

function invitation(status: Status | undefined): string {
  if (status?.ending) return "Input for the next run";
  if (status?.hasInputEnded) return "The input has ended";
  return status?.wantsInput ? "The program is waiting for input" : "Input";
}

function InputLine(): VNode {
  const { status } = useStore(run);
  const { wantsInput = false } = status ?? {};
  const isClosed = !status || (status.hasInputEnded && !status.ending);
  const field = useRef<HTMLTextAreaElement>(null);
  const [text, setText] = useState("");
  useLayoutEffect(() => {
    if (wantsInput) field.current?.focus();
  }, [wantsInput]);
  const send = (): void => {
    void type(`${text}\n`);
    setText("");
  };
  const end = async (): Promise<void> => {
    setText("");
    if (text) await type(text);
    await type(undefined);
  };
  const press = (event: KeyboardEvent): void => {
    const isEnd = event.ctrlKey && event.key === "d";
    if (!isEnd && (event.key !== "Enter" || event.shiftKey || event.isComposing)) return;
    event.preventDefault();
    if (isEnd) void end();
    else send();
  };
  return (
    <div class={wantsInput ? "row footer wanted" : "row footer"}>
      <textarea
        ref={field}
        class="code grow"
        rows={1}
        aria-label="Input for the program"
        placeholder={invitation(status)}
        spellcheck={false}
        autocapitalize="off"
        readOnly={isClosed}
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
        onKeyDown={press}
      />
      <button type="button" disabled={isClosed} onClick={send}>
        Send
      </button>
      <button type="button" disabled={isClosed} title="Tell the program that no more will come (Ctrl+D)" onClick={end}>
        End input
      </button>
    </div>
  );
}

function Problems({ problems, refusal }: { problems: readonly Problem[]; refusal: string | undefined }): VNode {
  const link = ({ file, start }: TextRange): VNode => <LineLink line={{ file, line: start.line }} />;
  return (
    <Scroller label="Errors and warnings">
      {refusal ? (
        <pre class="console error">{refusal}</pre>
      ) : (
        problems.length === 0 && <Remark>There are no errors or warnings.</Remark>
      )}
      <ul class="messages">
        {problems.map(({ range, severity, message, hint, notes }, at) => (
          <li key={at} class={severity}>
            <p>
              {link(range)} <span class="unseen">{severity}:</span> <Prose text={message} />
            </p>
            <Advice hint={hint} notes={notes.map((note) => [link(note.range), note.message])} />
          </li>
        ))}
      </ul>
    </Scroller>
  );
}
