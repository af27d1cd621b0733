import { karma, karma1 } from "../machines/karma";
import type { Language } from "../model/language";
import type { Machine } from "../model/machine";

/** Where two would take the same file, the earlier one does. */
export const MACHINES: readonly Machine[] = [karma, karma1];

export const LANGUAGES: readonly Language[] = [...MACHINES];
