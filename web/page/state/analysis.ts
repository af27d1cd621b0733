/** Keeps the language service up to date with the project. */

import type { Checked } from "../../language/editing";
import type { Project } from "../../shared/project";
import { tell } from "./screen";
import { Store } from "./store";
import { work } from "./work";
import { language } from "./workers";

interface Analysis extends Checked {
  /** The project as it was when it was checked. */
  readonly project: Project | undefined;
  /** Which of the opened projects that was. */
  readonly opening: number;
}

export const analysis = new Store<Analysis>({
  project: undefined,
  opening: 0,
  language: undefined,
  roots: [],
  problems: [],
});

let checking: Promise<void> | undefined;

/** Edits that are made during one check are all taken up by the next. */
async function catchUp(): Promise<void> {
  while (analysis.state.project !== work.state.project) {
    const { project, opening } = work.state;
    const checked = await language.check(project).catch((error: unknown) => {
      tell(error);
      return { roots: [project.open], problems: [] };
    });
    analysis.set({ ...checked, project, opening });
  }
}

/** Resolves when the service has the present text. */
export function analysed(): Promise<void> {
  checking ??= catchUp().finally(() => {
    checking = undefined;
  });
  return checking;
}

export function startAnalysis(): void {
  work.listen(analysed);
  void analysed();
}
