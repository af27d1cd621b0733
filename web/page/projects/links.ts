/** A link carries a whole project in its fragment, which a browser never sends to the server. */

import type { Project } from "../../shared/project";
import { fromBase64, fromJson, NewerFormat, toBase64, toJson } from "./format";

const VERSION = "1";
const FRAGMENT = /^#v(\d+)=(.*)$/;
const MOST_MEBIBYTES = 8;
/** Browsers refuse addresses not much longer than this. */
const LONGEST_LINK = 1_000_000;

class TooLarge extends Error {}

export function isLink(fragment: string): boolean {
  return FRAGMENT.test(fragment);
}

export async function linkTo(project: Project): Promise<string> {
  const json = new Blob([toJson(project)]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const link = new URL(`#v${VERSION}=${toBase64(new Uint8Array(packed))}`, location.href).href;
  if (link.length > LONGEST_LINK || json.size > MOST_MEBIBYTES * 2 ** 20)
    throw new Error("This project is too large for a link. Download its files instead.");
  return link;
}

export async function projectOfLink(fragment: string): Promise<Project> {
  const [, version, payload] = FRAGMENT.exec(fragment) ?? [];
  let failure: unknown;
  try {
    if (version !== VERSION) throw new NewerFormat();
    let size = 0;
    const bounded = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, controller) {
        size += chunk.length;
        if (size <= MOST_MEBIBYTES * 2 ** 20) return controller.enqueue(chunk);
        // A response hides why its stream failed.
        failure = new TooLarge();
        controller.error(failure);
      },
    });
    const stream = new Blob([fromBase64(payload)]).stream().pipeThrough(new DecompressionStream("deflate"));
    return fromJson(await new Response(stream.pipeThrough(bounded)).text());
  } catch (error) {
    throw new Error(explain(failure ?? error));
  }
}

function explain(error: unknown): string {
  if (error instanceof NewerFormat) return "This link was made by a newer version of the workbench.";
  if (error instanceof TooLarge) return `This link holds more than the limit of ${MOST_MEBIBYTES} MiB.`;
  return "This link is damaged. It may have been cut short when it was copied.";
}
