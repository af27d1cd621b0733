import {
  type Connection,
  ErrorCodes,
  LSPErrorCodes,
  type Range,
  ResponseError,
  type ServerCapabilities,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
  type TextEdit,
} from "vscode-languageserver/node";
import type { Reference, TextPosition } from "../../tools/language/answers";
import type { Service } from "../../tools/language/service";
import type { Addresses } from "./addresses";
import { LEGEND, toCompletionItems, toLocation, toMarkdown, toRange, toSemanticTokens, toSymbol } from "./convert";

export const QUESTIONS: ServerCapabilities = {
  hoverProvider: true,
  completionProvider: { triggerCharacters: ["$", ".", "%"] },
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  semanticTokensProvider: { legend: LEGEND, full: true },
};

function lacking(what: string): ResponseError {
  return new ResponseError(ErrorCodes.InvalidParams, `the request lacks ${what}`);
}

/** Answers the requests that `QUESTIONS` announces. */
export function answerQuestions(connection: Connection, service: Service, addresses: Addresses): void {
  const fileOf = (params: { textDocument: TextDocumentIdentifier }): string => {
    if (typeof params?.textDocument?.uri !== "string") throw lacking("a document");
    return addresses.pathOf(params.textDocument.uri);
  };
  const placeOf = (params: TextDocumentPositionParams): [string, TextPosition] => {
    const { line, character } = params?.position ?? {};
    if (!Number.isInteger(line) || !Number.isInteger(character)) throw lacking("a position");
    return [fileOf(params), { line: line + 1, column: character + 1 }];
  };
  const referencesInFile = (params: TextDocumentPositionParams): Reference[] =>
    service.references(...placeOf(params)).filter(({ range }) => range.file === fileOf(params));

  connection.onHover((params) => {
    const hover = service.hover(...placeOf(params));
    return hover && { contents: toMarkdown(hover), range: toRange(hover.range) };
  });
  connection.onCompletion((params) => {
    const completions = service.completions(...placeOf(params));
    return completions && toCompletionItems(completions);
  });
  connection.onDefinition((params) => {
    const { range, builtInText } = service.definition(...placeOf(params)) ?? {};
    if (!range || builtInText === undefined) return range && toLocation(range, addresses);
    return { uri: addresses.uriOfCopy(range.file, builtInText), range: toRange(range) };
  });
  connection.onReferences((params) =>
    service
      .references(...placeOf(params))
      .filter(({ isDefinition }) => !isDefinition || params.context?.includeDeclaration)
      .map(({ range }) => toLocation(range, addresses)),
  );
  connection.onDocumentHighlight((params) => referencesInFile(params).map(({ range }) => ({ range: toRange(range) })));
  connection.onPrepareRename((params) => {
    const { line, character } = params?.position ?? {};
    const holdsCursor = ({ start, end }: Range): boolean =>
      start.line === line && start.character <= character && character <= end.character;
    return referencesInFile(params)
      .map(({ range }) => toRange(range))
      .find(holdsCursor);
  });
  connection.onRenameRequest((params) => {
    if (typeof params?.newName !== "string") throw lacking("a new name");
    const renaming = service.rename(...placeOf(params), params.newName);
    if ("refusal" in renaming) throw new ResponseError(LSPErrorCodes.RequestFailed, renaming.refusal);
    const changes: Record<string, TextEdit[]> = {};
    for (const { uri, range } of renaming.ranges.map((found) => toLocation(found, addresses))) {
      changes[uri] ??= [];
      changes[uri].push({ range, newText: params.newName });
    }
    return { changes };
  });
  connection.onDocumentSymbol((params) => service.outline(fileOf(params)).map(toSymbol));
  connection.languages.semanticTokens.on((params) => toSemanticTokens(service.tokens(fileOf(params))));
}
