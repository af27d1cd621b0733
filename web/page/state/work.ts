/** The open project. An example or a link is only looked at until it is first changed; then it is saved as a new project. */

import { quote } from "../../../src/source/characters";
import { extensionOf, isAbsolutePath, normalisePath, withoutExtension } from "../../../src/source/paths";
import type { Line } from "../../machine/places";
import type { NamedContent, Project, ProjectFile, RunSettings } from "../../shared/project";
import { CATALOGUE, firstProject, projectOfExample, projectOfFiles } from "../projects/catalogue";
import { isLink, projectOfLink } from "../projects/links";
import * as shelf from "../projects/shelf";
import { screen, tell } from "./screen";
import { Store } from "./store";

interface Work {
  readonly project: Project;
  /** Where it is saved, once it is. */
  readonly key: string | undefined;
  readonly origin: "example" | "link" | "own";
  /** The browser refused the latest changes. */
  readonly isAtRisk: boolean;
  /** Counts the projects that have been opened. */
  readonly opening: number;
  /** An example's language, which the page can show before the analysis has come. */
  readonly expectedLanguage: string | undefined;
}

export const work = new Store<Work>({
  project: firstProject(CATALOGUE[0]),
  key: undefined,
  origin: "example",
  isAtRisk: false,
  opening: 0,
  expectedLanguage: undefined,
});

function dropFragment(): void {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}

/** False if the user would rather keep changes that could not be saved. */
export function openProject(project: Project, origin: Work["origin"], key?: string): boolean {
  if (work.state.isAtRisk && !confirm("The open project could not be saved. Leave it and lose the changes?"))
    return false;
  if (origin !== "link") dropFragment();
  if (key) shelf.remember("last", key);
  screen.set({ library: undefined, revealed: undefined, cursor: undefined, notice: undefined, lowerView: "console" });
  work.set({ project, key, origin, isAtRisk: false, opening: work.state.opening + 1, expectedLanguage: undefined });
  return true;
}

/** @param id The path of the example under examples/. */
export function openExample(id: string): boolean {
  const project = projectOfExample(id);
  if (!project || !openProject(project, "example")) return false;
  work.set({ expectedLanguage: id.split("/")[0] });
  shelf.remember("last", id);
  return true;
}

export function openSaved(key: string): boolean {
  const project = shelf.load(key);
  return project !== undefined && openProject(project, "own", key);
}

async function openLink(): Promise<boolean> {
  try {
    return isLink(location.hash) && openProject(await projectOfLink(location.hash), "link");
  } catch (error) {
    dropFragment();
    // Opening the project that takes its place clears the notice.
    setTimeout(() => tell(error));
    return false;
  }
}

export async function startWork(): Promise<void> {
  const last = shelf.recall("last");
  if (!(await openLink()) && !openSaved(last)) openExample(last);
  addEventListener("hashchange", openLink);
  addEventListener("beforeunload", (event) => work.state.isAtRisk && event.preventDefault());
  addEventListener("storage", ({ key }) => key === work.state.key && followOtherTab(key));
}

/** Two tabs on one project show the same text, so neither saves an old one over the other's. */
function followOtherTab(key: string): void {
  const project = shelf.load(key);
  if (!project || work.state.isAtRisk) return;
  const { open } = work.state.project;
  work.set({ project: project.files.some(({ name }) => name === open) ? { ...project, open } : project });
}

/** @param isWork Whether the change is worth a place among the saved projects. */
function change(changes: Partial<Project>, isWork = true): void {
  const project = { ...work.state.project, ...changes };
  const key = work.state.key ?? (isWork ? shelf.newKey() : undefined);
  if (key === undefined) work.set({ project });
  else save(key, project);
}

function save(key: string, project: Project): void {
  const isAtRisk = !shelf.save(key, project);
  if (isAtRisk && !work.state.isAtRisk) tell("The browser refuses to save this project. Download it to keep it.");
  if (!isAtRisk) {
    dropFragment();
    shelf.remember("last", key);
  }
  work.set({ project, key, origin: "own", isAtRisk });
}

function withFile(name: string, changes: Partial<ProjectFile>): ProjectFile[] {
  return work.state.project.files.map((file) => (file.name === name ? { ...file, ...changes } : file));
}

export function hasFile(name: string): boolean {
  return work.state.project.files.some((file) => file.name === name);
}

export function editFile(name: string, content: string, breakpoints: readonly number[]): void {
  change({ files: withFile(name, { content, breakpoints }) });
}

export function toggleBreakpoint({ file, line }: Line): void {
  const lines = work.state.project.files.find(({ name }) => name === file)?.breakpoints ?? [];
  const breakpoints = lines.includes(line) ? lines.filter((other) => other !== line) : [...lines, line];
  change({ files: withFile(file, { breakpoints }) }, false);
}

export function showFile(open: string): void {
  screen.set({ library: undefined });
  if (open !== work.state.project.open) change({ open }, false);
}

export function changeSettings(changes: Partial<RunSettings>): void {
  change({ settings: { ...work.state.project.settings, ...changes } }, false);
}

export function renameProject(name: string): void {
  change({ name });
}

export function forgetProject(key: string): void {
  shelf.remove(key);
  if (key === work.state.key) openProject(firstProject(CATALOGUE[0]), "example");
}

/** Why a file cannot have this name, if it cannot. */
export function objectionTo(name: string): string | undefined {
  if (name === "") return "A file needs a name.";
  if (name !== normalisePath(name) || isAbsolutePath(name) || name.startsWith("../"))
    return "Write a name such as print.krm, or a path such as lib/print.krm.";
  return hasFile(name) ? `There is already a file ${quote(name)}.` : undefined;
}

function unusedName(name: string): string {
  let free = name;
  for (let copy = 2; hasFile(free); copy++) free = `${withoutExtension(name)}-${copy}${extensionOf(name)}`;
  return free;
}

/** A file never replaces another: if its name is taken, it gets a number. */
export function addFiles(added: readonly NamedContent[]): void {
  const files = added.map(({ name, content }) => ({ name: unusedName(name), content, breakpoints: [] }));
  screen.set({ library: undefined });
  change({
    files: [...work.state.project.files, ...new Map(files.map((file) => [file.name, file])).values()],
    open: files[0].name,
  });
}

/** Files from the disk join the user's own project if they are new to it. Otherwise they make a new one. */
export function receiveFiles(received: readonly NamedContent[]): void {
  const files = [...new Map(received.map((file) => [file.name, file])).values()];
  if (files.length === 0) return;
  if (work.state.key !== undefined && !files.some(({ name }) => hasFile(name))) addFiles(files);
  else if (openProject(projectOfFiles(files), "own")) change({});
}

export function renameFile(from: string, name: string): void {
  change({ files: withFile(from, { name }), open: name });
}

export function removeFile(name: string): void {
  const files = work.state.project.files.filter((file) => file.name !== name);
  change({ files, open: files[0].name });
}
