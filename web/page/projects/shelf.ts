/** The work that is saved in the browser. Each project has a key of its own, so none can overwrite another. */

import type { Project } from "../../shared/project";
import { fromJson, toJson } from "./format";

const PREFIX = "orrery.project.";

export interface Saved {
  readonly key: string;
  /** Absent if it is damaged or from a newer version. It is then left as it is. */
  readonly project: Project | undefined;
}

/** A browser may forbid all storage, and the page must work even so. */
function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Keys sort by their age. */
export function newKey(): string {
  return `${PREFIX}${Date.now().toString(36)}-${Math.random().toString(36).slice(2)}`;
}

export function load(key: string): Project | undefined {
  return attempt(() => fromJson(localStorage.getItem(key) ?? ""));
}

/** False if the browser refuses. What was saved before then stays. */
export function save(key: string, project: Project): boolean {
  const isSaved = attempt(() => {
    localStorage.setItem(key, toJson(project));
    return true;
  });
  return isSaved ?? false;
}

export function remove(key: string): void {
  localStorage.removeItem(key);
}

/** Newest first. */
export function list(): Saved[] {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  const own = keys.filter((key) => key.startsWith(PREFIX)).sort();
  return own.reverse().map((key) => ({ key, project: load(key) }));
}

type Preference = "last" | "theme";

/** Each tab keeps its own, and a new tab starts with the latest. */
export function remember(name: Preference, value: string): void {
  attempt(() => {
    for (const storage of [sessionStorage, localStorage]) storage.setItem(`orrery.${name}`, value);
  });
}

export function recall(name: Preference): string {
  return attempt(() => sessionStorage.getItem(`orrery.${name}`) ?? localStorage.getItem(`orrery.${name}`)) ?? "";
}
