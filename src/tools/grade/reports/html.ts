import { plural } from "../../../source/characters";
import { type MarkedCase, type MarkedSubmission, type Marks, meanScore } from "../results";
import { escapeMarkup, failureGroups, plainName, statusText } from "./text";

const STYLE = `
:root { color-scheme: light dark; --line: #d0d7de; --soft: #f6f8fa; --good: #116329; --bad: #a40e26; --wash: #ffebe9; }
@media (prefers-color-scheme: dark) {
  :root { --line: #3d444d; --soft: #1c2128; --good: #56d364; --bad: #ffa198; --wash: #3c1618; }
}
body { font: 15px/1.5 system-ui, sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem; }
h1 { margin-bottom: 0; }
h2, h3 { overflow-wrap: anywhere; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid var(--line); }
h3 { font-size: 1rem; margin-bottom: 0.3rem; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; }
th, td { border: 1px solid var(--line); padding: 0.25rem 0.6rem; text-align: left; white-space: nowrap; }
thead, tfoot { background: var(--soft); }
.score { text-align: right; font-variant-numeric: tabular-nums; }
.passed { color: var(--good); }
.failed { color: var(--bad); }
td.failed { background: var(--wash); }
td a { color: inherit; }
pre { margin: 0; padding: 0.6rem 0.8rem; background: var(--soft); white-space: pre-wrap; overflow-wrap: anywhere; }
`;

const nameOf = (name: string): string => escapeMarkup(plainName(name));

/** One page that needs no other file, and whose policy lets no script run. */
export function html(marks: Marks): string {
  const { assignment, maxScore, caseNames, submissions } = marks;
  const passes = caseNames.map((_, at) => submissions.filter(({ cases }) => cases[at].status === "passed").length);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${nameOf(assignment)}: marks</title>
<style>${STYLE}</style>
</head>
<body>
<main>
<h1>${nameOf(assignment)}</h1>
<p>${plural(submissions.length, "submission")}. The mean is ${meanScore(marks)} of ${plural(maxScore, "point")}.</p>
<div class="scroll" tabindex="0" role="region" aria-label="Marks">
<table>
<thead><tr>${["Submission", "Score", ...caseNames].map((name) => `<th scope="col">${nameOf(name)}</th>`).join("")}</tr></thead>
<tbody>
${submissions.map(row).join("\n")}
</tbody>
<tfoot><tr><th scope="row" colspan="2">Passed by</th>${passes.map((count) => `<td>${count} of ${submissions.length}</td>`).join("")}</tr></tfoot>
</table>
</div>
${submissions.map((submission, index) => failures(submission, index, maxScore)).join("")}</main>
</body>
</html>
`;
}

function row({ label, score, cases }: MarkedSubmission, index: number): string {
  const cell = (marked: MarkedCase): string =>
    marked.status === "passed"
      ? '<td class="passed">passed</td>'
      : `<td class="failed"><a href="#s${index}">${statusText(marked)}</a></td>`;
  return `<tr><th scope="row">${nameOf(label)}</th><td class="score">${score}</td>${cases.map(cell).join("")}</tr>`;
}

function failures({ label, score, cases }: MarkedSubmission, index: number, maxScore: number): string {
  const parts = failureGroups(cases).map((group) => {
    const { message = "The case is hidden." } = group[0];
    const names = group.map((marked) => nameOf(marked.name)).join(", ");
    return `<h3>${names}: <span class="failed">${statusText(group[0])}</span></h3>\n<pre>${escapeMarkup(message)}</pre>\n`;
  });
  return parts.length === 0
    ? ""
    : `<h2 id="s${index}">${nameOf(label)}: ${score} of ${maxScore}</h2>\n${parts.join("")}`;
}
