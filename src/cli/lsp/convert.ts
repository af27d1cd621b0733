/** The language service's answers, in the protocol's shapes. */

import {
  type CompletionItem,
  CompletionItemKind,
  type Diagnostic,
  DiagnosticSeverity,
  type DocumentSymbol,
  type Location,
  type MarkupContent,
  type Range,
  type SemanticTokens,
  SemanticTokensBuilder,
  type SemanticTokensLegend,
  SymbolKind,
} from "vscode-languageserver/node";
import type {
  Completions,
  Help,
  OutlineEntry,
  Problem,
  TextRange,
  Token,
  TokenKind,
} from "../../tools/language/answers";
import type { Addresses } from "./addresses";

/** Only the protocol's standard token types are used, since every theme has colours for them. */
const KINDS: Record<TokenKind, readonly [token: string, completion: CompletionItemKind, symbol: SymbolKind]> = {
  comment: ["comment", CompletionItemKind.Text, SymbolKind.String],
  string: ["string", CompletionItemKind.Text, SymbolKind.String],
  number: ["number", CompletionItemKind.Value, SymbolKind.Number],
  instruction: ["keyword", CompletionItemKind.Keyword, SymbolKind.Operator],
  keyword: ["keyword", CompletionItemKind.Keyword, SymbolKind.Operator],
  directive: ["macro", CompletionItemKind.Keyword, SymbolKind.Operator],
  register: ["parameter", CompletionItemKind.Variable, SymbolKind.Variable],
  builtin: ["function", CompletionItemKind.Function, SymbolKind.Function],
  function: ["function", CompletionItemKind.Function, SymbolKind.Function],
  label: ["method", CompletionItemKind.Reference, SymbolKind.Key],
  variable: ["variable", CompletionItemKind.Variable, SymbolKind.Variable],
  constant: ["enumMember", CompletionItemKind.Constant, SymbolKind.Constant],
  macro: ["macro", CompletionItemKind.Function, SymbolKind.Method],
  type: ["type", CompletionItemKind.Struct, SymbolKind.Struct],
  field: ["property", CompletionItemKind.Field, SymbolKind.Field],
};

export const LEGEND: SemanticTokensLegend = {
  tokenTypes: [...new Set(Object.values(KINDS).map(([token]) => token))],
  tokenModifiers: ["definition"],
};

export function toRange({ start, end }: TextRange): Range {
  return {
    start: { line: start.line - 1, character: start.column - 1 },
    end: { line: end.line - 1, character: end.column - 1 },
  };
}

export function toLocation(range: TextRange, addresses: Addresses): Location {
  return { uri: addresses.uriOf(range.file), range: toRange(range) };
}

export function toDiagnostic({ range, severity, message, hint, notes }: Problem, addresses: Addresses): Diagnostic {
  return {
    range: toRange(range),
    severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    source: "orrery",
    message: hint ? `${message}\nhint: ${hint}` : message,
    relatedInformation: notes.map((note) => ({ location: toLocation(note.range, addresses), message: note.message })),
  };
}

export function toMarkdown({ syntax, summary, details }: Help): MarkupContent {
  const parts = [fenced(syntax), escaped(summary), fenced(details.join("\n").trim())];
  return { kind: "markdown", value: parts.filter((part) => part !== "").join("\n\n") };
}

function fenced(text: string): string {
  return text && `\`\`\`text\n${text.replaceAll("```", "'''")}\n\`\`\``;
}

/** A summary may be a user's comment, which must not turn into a link or a picture. Code in back quotes stays code. */
function escaped(text: string): string {
  return text.replace(/`[^`\n]+`|[\\`*[<]/g, (found) => (found.length > 1 ? found : `\\${found}`));
}

export function toCompletionItems({ range, choices }: Completions): CompletionItem[] {
  return choices.map((choice) => ({
    label: choice.text,
    kind: KINDS[choice.kind][1],
    detail: choice.syntax,
    documentation: toMarkdown({ ...choice, syntax: "" }),
    textEdit: { range: toRange(range), newText: choice.text },
  }));
}

export function toSymbol({ name, kind, detail, range, extent, children }: OutlineEntry): DocumentSymbol {
  return {
    name,
    detail,
    kind: KINDS[kind][2],
    range: toRange(extent),
    selectionRange: toRange(range),
    children: children.map(toSymbol),
  };
}

export function toSemanticTokens(tokens: readonly Token[]): SemanticTokens {
  const builder = new SemanticTokensBuilder();
  for (const { line, column, length, kind, isDefinition } of tokens) {
    builder.push(line - 1, column - 1, length, LEGEND.tokenTypes.indexOf(KINDS[kind][0]), Number(isDefinition));
  }
  return { data: builder.build().data };
}
