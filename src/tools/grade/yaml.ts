import { type Alias, type Document, isAlias, isPair, isScalar, type Node, parseDocument, visit } from "yaml";
import { isSpace } from "../../source/characters";
import { TEXT_KEYS } from "./schema";

export interface Yaml {
  readonly document: Document;
  /** What each alias stands for. The library's own `resolve` walks the whole document every time. */
  readonly targets: ReadonlyMap<Alias, Node | undefined>;
}

const NOT_ASCII = /[\u0080-\uffff]/g;

/** An assignment's YAML, the same for reading and for recording. Offsets in it are those of `text`. */
export function parseYaml(text: string): Yaml {
  const document = parse(withPlainSpaces(text));
  const anchors = new Map<string, Node>();
  const targets = new Map<Alias, Node | undefined>();
  if (document.errors.length > 0) return { document, targets };
  visit(document, {
    Node(key, node, ancestors) {
      if (isAlias(node)) targets.set(node, anchors.get(node.source));
      else if (node.anchor) anchors.set(node.anchor, node);
      const isSpelling = isScalar(node) && key !== "key" && ["number", "boolean"].includes(typeof node.value);
      if (isSpelling && ancestors.some((it) => isPair(it) && isScalar(it.key) && TEXT_KEYS.has(it.key.value)))
        node.value = node.source;
    },
  });
  return { document, targets };
}

function parse(text: string): Document {
  return parseDocument(text, { prettyErrors: false, merge: true, logLevel: "error" });
}

/** No-break spaces count as spaces, except inside quotes and blocks of text, past the indentation. */
function withPlainSpaces(text: string): string {
  const plain = text.replace(NOT_ASCII, (character) => (isSpace(character.charCodeAt(0)) ? " " : character));
  if (plain === text) return text;
  const document = parse(plain);
  if (document.errors.length > 0) return plain;
  let result = "";
  visit(document, {
    Scalar(_, { type, range }) {
      if (type === "PLAIN" || !range) return;
      const from = type?.startsWith("BLOCK") ? plain.indexOf("\n", range[0]) : range[0];
      if (from < 0) return;
      for (const line of plain.slice(from, range[1]).matchAll(/[^ \n].*/g)) {
        const start = from + line.index;
        result += plain.slice(result.length, start) + text.slice(start, start + line[0].length);
      }
    },
  });
  return result + plain.slice(result.length);
}
