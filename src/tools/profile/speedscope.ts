import { entryOf } from "../../source/maps";
import { lineOf } from "../../source/source-file";
import type { CallNode, Routine } from "./call-tree";
import type { Profile } from "./profiler";

/** A sampled profile in speedscope's file format: one sample for each chain of calls, weighted by its steps. */
export function speedscopeFile({ program, steps, roots }: Profile): string {
  const frames = new Map<Routine, number>();
  const samples: number[][] = [];
  const weights: number[] = [];
  const visit = (node: CallNode, callers: readonly number[]): void => {
    const stack = [...callers, entryOf(frames, node.routine, () => frames.size)];
    if (node.steps > 0) {
      samples.push(stack);
      weights.push(node.steps);
    }
    for (const child of node.children.values()) visit(child, stack);
  };
  for (const root of roots) visit(root, []);
  const file = {
    $schema: "https://www.speedscope.app/file-format-schema.json",
    exporter: "orrery",
    name: program,
    activeProfileIndex: 0,
    shared: {
      frames: Array.from(frames.keys(), ({ name, span }) => ({
        name,
        ...(span && { file: span.file.name, line: lineOf(span) }),
      })),
    },
    profiles: [
      { type: "sampled", name: `${program}, in steps`, unit: "none", startValue: 0, endValue: steps, samples, weights },
    ],
  };
  return `${JSON.stringify(file)}\n`;
}
