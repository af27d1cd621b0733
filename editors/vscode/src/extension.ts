import {
  DebugAdapterExecutable,
  type DebugConfiguration,
  debug,
  type ExtensionContext,
  languages,
  type TextDocument,
  Uri,
  window,
  workspace,
} from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { contributes } from "../package.json";

const LANGUAGES = contributes.languages.map(({ id }) => id);

/** VS Code's own executable runs the bundled commands, so Node need not be installed. */
const AS_NODE = { ELECTRON_RUN_AS_NODE: "1" };

/** The server's answer to `orrery/program`. */
interface ProgramOfFile {
  readonly language?: string;
  readonly files: readonly string[];
}

let client: LanguageClient;

export async function activate(context: ExtensionContext): Promise<void> {
  const cli = context.asAbsolutePath("dist/orrery/cli.js");
  client = new LanguageClient(
    "orrery",
    "Orrery",
    { command: process.execPath, args: [cli, "lsp"], options: { env: { ...process.env, ...AS_NODE } } },
    {
      documentSelector: LANGUAGES.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
      initializationOptions: settings,
      synchronize: { configurationSection: "orrery", fileEvents: workspace.createFileSystemWatcher(sourcePattern()) },
    },
  );
  context.subscriptions.push(
    debug.registerDebugAdapterDescriptorFactory("orrery", {
      createDebugAdapterDescriptor: () => new DebugAdapterExecutable(process.execPath, [cli, "dap"], { env: AS_NODE }),
    }),
    debug.registerDebugConfigurationProvider("orrery", {
      resolveDebugConfiguration: (folder, configuration) => completeLaunch(configuration, folder?.uri),
    }),
  );
  await client.start();
  context.subscriptions.push(
    workspace.onDidOpenTextDocument(correctLanguage),
    workspace.onDidSaveTextDocument(correctLanguage),
  );
  await Promise.all(workspace.textDocuments.map(correctLanguage));
}

export function deactivate(): Promise<void> {
  return client.stop();
}

function settings(): { machine: string | undefined; quirks: boolean | undefined } {
  const configuration = workspace.getConfiguration("orrery");
  return { machine: configuration.get<string>("machine") || undefined, quirks: configuration.get("quirks") };
}

function sourcePattern(): string {
  return `**/*{${contributes.languages.flatMap(({ extensions = [] }) => extensions).join(",")}}`;
}

function programOf(document: TextDocument): Promise<ProgramOfFile> {
  return client.sendRequest("orrery/program", { uri: document.uri.toString() });
}

/** Two languages may share an extension, and then only the content tells them apart. */
async function correctLanguage(document: TextDocument): Promise<void> {
  if (!LANGUAGES.includes(document.languageId)) return;
  const { language = "" } = await programOf(document);
  if (LANGUAGES.includes(language) && language !== document.languageId && !document.isClosed) {
    await languages.setTextDocumentLanguage(document, language);
  }
}

/** With no launch.json, F5 arrives with nothing but `noDebug`, and means the program that the open file is part of. */
async function completeLaunch(given: DebugConfiguration, folder?: Uri): Promise<DebugConfiguration | undefined> {
  if (given.program) return { cwd: folder?.fsPath, ...settings(), ...given };
  const document = window.activeTextEditor?.document;
  if (document?.uri.scheme !== "file") {
    void window.showErrorMessage("Open a program and save it to a file, then start debugging.");
    return undefined;
  }
  const { files } = await programOf(document);
  const main = Uri.file(files[files.length - 1]);
  return {
    cwd: Uri.joinPath(main, "..").fsPath,
    ...settings(),
    ...given,
    type: "orrery",
    request: "launch",
    name: given.name ?? workspace.asRelativePath(main),
    program: files.length === 1 ? files[0] : files,
  };
}
