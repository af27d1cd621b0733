import type { VNode } from "preact";
import type { Results } from "../../machine/studies";
import { goToStep, run } from "../state/run";
import { useStore } from "../state/store";
import { studies, study } from "../state/studies";
import { ColumnHeads, Prose, Remark, Scroller } from "../widgets";
import { Advice, LineLink, PlaceLink } from "./parts";
import { count } from "./values";

const MOST_FUNCTIONS = 100;

/** Says how much of the run a study covers, and offers the rest. */
function Coverage({ kind }: { kind: keyof Results }): VNode {
  const { [kind]: found, busyWith } = useStore(studies);
  const { latest = 0 } = useStore(run).status ?? {};
  if (!found || found.isComplete) return <p class="footer faint">Up to step {count(found?.steps ?? 0)}</p>;
  return (
    <div class="row footer">
      <p class="grow faint">
        In the first {count(found.steps)} of {count(latest)} steps
      </p>
      <button type="button" aria-disabled={!!busyWith} onClick={() => busyWith ?? study(kind, Infinity)}>
        {busyWith === kind ? "Working…" : "Go through all"}
      </button>
    </div>
  );
}

function NotYet({ purpose }: { purpose: string }): VNode {
  const { status, activity } = useStore(run);
  if (activity === "forwards") return <Remark>This is worked out when the program pauses or ends.</Remark>;
  return <Remark>{status?.latest ? "Going through the run…" : `Run the program ${purpose}.`}</Remark>;
}

export function ProfileView(): VNode {
  const { profile } = useStore(studies);
  if (!profile) return <NotYet purpose="to see where its steps go" />;
  return (
    <>
      <Scroller label="Steps by function">
        <table class="data profile">
          <ColumnHeads titles={["Function", "Share", "Own steps", "With calls", "Calls"]} />
          <tbody>
            {profile.result.functions.slice(0, MOST_FUNCTIONS).map(({ name, file, line, self, total, calls }, at) => (
              <tr key={at}>
                <th scope="row">{file && line ? <LineLink line={{ file, line }}>{name}</LineLink> : name}</th>
                <td>
                  <div class="share" style={{ "--share": self / profile.steps }}>
                    {((100 * self) / profile.steps).toFixed(1)}%
                  </div>
                </td>
                <td>{count(self)}</td>
                <td>{count(total)}</td>
                <td>{count(calls)}</td>
              </tr>
            ))}
          </tbody>
        </table>
        <Remark>The editor shows each line's steps while this view is open.</Remark>
      </Scroller>
      <Coverage kind="profile" />
    </>
  );
}

export function ChecksView(): VNode {
  const { checks } = useStore(studies);
  if (!checks) return <NotYet purpose="to check it for mistakes that the machine lets pass" />;
  return (
    <>
      <Scroller label="Findings">
        {checks.result.length === 0 && <Remark>The checks found no mistake.</Remark>}
        <ul class="messages">
          {checks.result.map(({ place, step, code, message, hint, notes }, at) => (
            <li key={at} class="warning">
              <p>
                <Prose text={message} />
              </p>
              <Advice
                hint={hint}
                notes={notes.map((note) => [<PlaceLink key={note.message} place={note.place} />, note.message])}
              />
              <p class="row">
                <PlaceLink place={place} />
                <button type="button" class="link" onClick={() => goToStep(step)}>
                  Go to step {count(step)}
                </button>
                <span class="faint">{code}</span>
              </p>
            </li>
          ))}
        </ul>
      </Scroller>
      <Coverage kind="checks" />
    </>
  );
}
