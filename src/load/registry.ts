import { languages as k } from "../k";
import { machines as karma } from "../machines/karma";
import { machines as kasm } from "../machines/kasm";
import { machines as keiko } from "../machines/keiko";
import { machines as wg } from "../machines/wg";
import type { Language } from "../model/language";
import type { Machine } from "../model/machine";

export const MACHINES: readonly Machine[] = [...karma, ...kasm, ...keiko, ...wg];

/** Where two would take the same file, the earlier one does. So a `.k` file is K unless it shows signs of Keiko. */
export const LANGUAGES: readonly Language[] = [...k, ...MACHINES];
