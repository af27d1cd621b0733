import {
  type Connection,
  createConnection,
  type Diagnostic,
  type InitializeParams,
  type InitializeResult,
  MessageType,
  type ResponseMessage,
  StreamMessageWriter,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { version as VERSION } from "../../../package.json";
import { UsageError } from "../../load/usage-error";
import { diskReader } from "../../node/read-files";
import { entryOf } from "../../source/maps";
import { Service, type ServiceSettings } from "../../tools/language/service";
import { Addresses } from "./addresses";
import { toDiagnostic } from "./convert";
import { sourcesNear } from "./nearby";
import { answerQuestions, QUESTIONS } from "./questions";
import { TolerantReader } from "./reader";

/** Edits that arrive together are checked once. */
const SETTLING_MILLISECONDS = 5;
/** Time to answer what came just before the input ended. */
const PARTING_MILLISECONDS = 200;

/** Keeps the language service up to date with an editor, and the editor up to date with the diagnostics. */
export class LanguageServer {
  private readonly connection: Connection;
  /** The open ones, by file. */
  private readonly documents = new Map<string, TextDocument>();
  private readonly addresses = new Addresses();
  private readonly service = new Service({ read: diskReader(), near: (file) => sourcesNear(file, this.workspaces) });
  private workspaces: string[] = [];
  /** What the editor was last told, by file. */
  private readonly published = new Map<string, string>();
  private readonly edited = new Set<string>();
  private timer: NodeJS.Timeout | undefined;

  /** @param defaults From the command line. The editor's settings overrule them. */
  constructor(private readonly defaults: ServiceSettings) {
    this.service.configure(defaults);
    const writer = new StreamMessageWriter(process.stdout);
    const reader = new TolerantReader(process.stdin, (code, message) => {
      const response: ResponseMessage = { jsonrpc: "2.0", id: null, error: { code, message } };
      void writer.write(response);
    });
    this.connection = createConnection(reader, writer);
  }

  /** Gives the exit status if the editor goes away without the `exit` notification. */
  serve(): Promise<number> {
    const { connection, service } = this;
    let status = 1;
    connection.onInitialize((params) => this.initialize(params));
    connection.onShutdown(() => {
      status = 0;
    });
    connection.onDidChangeConfiguration(({ settings }) => this.configure(settings?.orrery));
    connection.onDidChangeWatchedFiles(() => this.diskChanged());
    // Our own addition. It tells the extension a file's language, and what to launch for it.
    connection.onRequest("orrery/program", ({ uri }: { uri: string }) => {
      const file = this.addresses.pathOf(uri);
      return { language: service.languageOf(file)?.name, files: service.rootsOf(file) };
    });
    answerQuestions(connection, service, this.addresses);
    this.followDocuments();
    connection.listen();
    return new Promise((resolve) => {
      process.stdin.on("close", () => setTimeout(() => resolve(status), PARTING_MILLISECONDS));
      process.stdin.on("end", () => process.stdin.destroy());
      process.stdout.on("error", () => resolve(status));
    });
  }

  private initialize({ workspaceFolders, rootUri, initializationOptions }: InitializeParams): InitializeResult {
    const uris = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    this.workspaces = uris.map((uri) => this.addresses.pathOf(uri));
    this.configure(initializationOptions);
    const textDocumentSync = { openClose: true, change: TextDocumentSyncKind.Incremental, save: true } as const;
    return { capabilities: { ...QUESTIONS, textDocumentSync }, serverInfo: { name: "orrery", version: VERSION } };
  }

  private configure(settings: Readonly<Record<string, unknown>> | null | undefined): void {
    if (!settings) return;
    const machine = typeof settings.machine === "string" && settings.machine ? settings.machine : this.defaults.machine;
    const quirks = typeof settings.quirks === "boolean" ? settings.quirks : this.defaults.quirks;
    try {
      this.service.configure({ machine, quirks });
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      void this.connection.sendNotification("window/showMessage", {
        type: MessageType.Error,
        message: `${error.message}; ${error.hint}`,
      });
    }
    this.checkSoon();
  }

  /** The connection catches what a malformed notification makes these throw, and tells the editor's log. */
  private followDocuments(): void {
    const { connection, documents, service, addresses } = this;
    const take = (document: TextDocument): void => {
      const file = addresses.pathOf(document.uri);
      service.setText(file, document.getText(), document.languageId);
      documents.set(file, document);
      this.edited.add(file);
      this.checkSoon();
    };
    connection.onDidOpenTextDocument(({ textDocument: { uri, languageId, version, text } }) =>
      take(TextDocument.create(uri, languageId, version, text)),
    );
    connection.onDidChangeTextDocument(({ textDocument: { uri, version }, contentChanges }) => {
      const document = documents.get(addresses.pathOf(uri));
      if (document) take(TextDocument.update(document, contentChanges, version));
    });
    connection.onDidSaveTextDocument(() => this.diskChanged());
    connection.onDidCloseTextDocument(({ textDocument }) => {
      const file = addresses.pathOf(textDocument.uri);
      documents.delete(file);
      service.close(file);
      this.checkSoon();
    });
  }

  private diskChanged(): void {
    this.service.diskChanged();
    this.checkSoon();
  }

  private checkSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.publish(), SETTLING_MILLISECONDS);
  }

  /** An edited file always gets an answer. The others get one if their diagnostics have changed. */
  private publish(): void {
    const found = this.diagnosticsByFile();
    for (const file of new Set([...this.edited, ...found.keys(), ...this.published.keys()])) {
      const diagnostics = found.get(file) ?? [];
      const summary = JSON.stringify(diagnostics);
      if (summary === (this.published.get(file) ?? "[]") && !this.edited.has(file)) continue;
      this.published.set(file, summary);
      const uri = this.addresses.uriOf(file);
      void this.connection.sendDiagnostics({ uri, version: this.documents.get(file)?.version, diagnostics });
    }
    this.edited.clear();
  }

  /** Of every program that has an open file. What two programs find in a shared file is listed once. */
  private diagnosticsByFile(): Map<string, Diagnostic[]> {
    const problems = [...this.documents.keys()].flatMap((file) => this.service.problems(file));
    const distinct = new Map(problems.map((problem) => [JSON.stringify([problem.range, problem.message]), problem]));
    const found = new Map<string, Diagnostic[]>();
    for (const problem of distinct.values()) {
      entryOf(found, problem.range.file, () => []).push(toDiagnostic(problem, this.addresses));
    }
    return found;
  }
}
