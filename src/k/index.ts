import type { Language } from "../model/language";

export const languages: readonly Language[] = [];
