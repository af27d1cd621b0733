import type { Machine } from "../../model/machine";

export const machines: readonly Machine[] = [];
