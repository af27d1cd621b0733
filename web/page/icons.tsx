import type { VNode } from "preact";

const DOT = "M8 12.2a.9.9 0 1 0 .01 0";

/** Strokes on a grid of 16 by 16. */
const PATHS = {
  run: "M4.5 2.8v10.4L13 8z",
  pause: "M5 3v10M11 3v10",
  stop: "M3.5 3.5h9v9h-9z",
  restart: "M3 2.5V6h3.5M3.3 6A5 5 0 1 1 3.4 10.3",
  step: `M2.5 2.5h2A3.5 3.5 0 0 1 8 6v3M5.5 6.8 8 9.3l2.5-2.5${DOT}`,
  over: `M2 9a6.2 6.2 0 0 1 11.5-1.5M13.8 3.8v4h-4${DOT}`,
  out: `M8 9.5V8a3.5 3.5 0 0 1 3.5-3.5h2M11.2 2l2.5 2.5L11.2 7${DOT}`,
  close: "M4 4l8 8M12 4l-8 8",
  add: "M8 3v10M3 8h10",
  rename: "M3 13l.7-3L11 2.7 13.3 5 6 12.3z",
  remove: "M3 4.5h10M6.5 4.5v-2h3v2M4.5 4.5l.5 9h6l.5-9",
  projects: "M2 3.5h4L7.5 5H14v7.5H2z",
  open: "M8 10.5v-8M5 5.3l3-3 3 3M2.5 10.5v3h11v-3",
  download: "M8 2.5v8M5 7.7l3 3 3-3M2.5 10.5v3h11v-3",
  share: "M6.5 9.5l3-3M7.2 4.3l1-1a3.1 3.1 0 0 1 4.5 4.5l-1 1M8.8 11.7l-1 1a3.1 3.1 0 0 1-4.5-4.5l1-1",
  theme: "M13.5 9.5A5.8 5.8 0 1 1 6.5 2.5a5.2 5.2 0 0 0 7 7z",
  help: "M5.5 5.5A2.5 2.5 0 1 1 9 7.8c-.7.4-1 .9-1 1.9M8 12.8v.1",
  up: "M4 10l4-4 4 4",
  down: "M4 6l4 4 4-4",
} as const;

export type IconName = keyof typeof PATHS;

export function Icon({ name, isMirrored }: { name: IconName; isMirrored?: boolean }): VNode {
  return (
    <svg class={isMirrored ? "icon mirrored" : "icon"} viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
