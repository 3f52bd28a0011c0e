// The scenarios in the Testing view. A lens and the palette run them through it too, so that it shows every result.

import * as vscode from "vscode";
import { fileName, isSpecification, toRange } from "./documents";
import { messageOf } from "./errors";
import { showError, showWarning } from "./notifications";
import type { ScenarioPlace, TestAnswer } from "./protocol";
import { type Server, wasStopped } from "./server";

/** The list follows the edits once they pause for this long. */
const pauseMs = 300;

export class Testing {
  private readonly controller = vscode.tests.createTestController("ctlstar", "CTL* scenarios");
  private timer: ReturnType<typeof setTimeout> | undefined;
  /** What each open document meant when it was last looked at. */
  private readonly meanings = new Map<string, string>();

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    const { controller } = this;
    controller.resolveHandler = () => this.refresh();
    controller.refreshHandler = () => this.refresh();
    controller.createRunProfile(
      "Run",
      vscode.TestRunProfileKind.Run,
      (request, token) => this.run(request, token),
      true,
    );
    const files = vscode.workspace.createFileSystemWatcher("**/*.ctls");
    const onEdit = (document: vscode.TextDocument): void => {
      if (isSpecification(document)) this.refreshSoon();
    };
    context.subscriptions.push(
      controller,
      files,
      files.onDidCreate(() => this.refreshSoon()),
      files.onDidChange(() => this.refreshSoon()),
      files.onDidDelete(() => this.refreshSoon()),
      vscode.workspace.onDidOpenTextDocument(onEdit),
      vscode.workspace.onDidCloseTextDocument(onEdit),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        onEdit(document);
        this.retireEdited(document, contentChanges);
      }),
      server.onStatus(() => this.retireChanged()),
      { dispose: () => clearTimeout(this.timer) },
    );
    this.refreshSoon();
  }

  /** Runs some scenarios of a document, or all. */
  async runOn(uri: string, only?: string[]): Promise<void> {
    await this.refresh();
    const source = vscode.Uri.parse(uri);
    const file = this.controller.items.get(source.toString());
    if (!file) return showWarning(`${fileName(source)} has no scenario.`);
    const include = only ? only.flatMap((name) => file.children.get(name) ?? []) : [file];
    for (const problem of await this.runFiles(new vscode.TestRunRequest(include))) showError(problem);
  }

  private refreshSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.refresh(), pauseMs);
  }

  /** An item that stays keeps its result. */
  private async refresh(): Promise<void> {
    // A server that is down has said so already.
    const answer = await this.server.execute("listScenarios", {}).catch(() => undefined);
    if (!answer) return;
    const byFile = new Map<string, ScenarioPlace[]>();
    for (const scenario of answer.scenarios) {
      const key = vscode.Uri.parse(scenario.uri).toString();
      const others = byFile.get(key) ?? [];
      if (others.every(({ name }) => name !== scenario.name)) byFile.set(key, [...others, scenario]);
    }
    this.controller.items.replace([...byFile].map(([key, scenarios]) => this.fileItem(key, scenarios)));
  }

  private fileItem(key: string, scenarios: ScenarioPlace[]): vscode.TestItem {
    const uri = vscode.Uri.parse(key);
    const label = vscode.workspace.asRelativePath(uri);
    const file = this.controller.items.get(key) ?? this.controller.createTestItem(key, label, uri);
    file.children.replace(
      scenarios.map(({ name, range }) => {
        const item = file.children.get(name) ?? this.controller.createTestItem(name, name, uri);
        item.range = toRange(range);
        return item;
      }),
    );
    return file;
  }

  /** Marks the results of the scenarios that an edit touches as out of date. */
  private retireEdited(document: vscode.TextDocument, changes: readonly vscode.TextDocumentContentChangeEvent[]): void {
    const touched = childrenOf(this.controller.items.get(document.uri.toString())?.children).filter((item) =>
      changes.some(({ range }) => item.range?.intersection(range)),
    );
    if (touched.length > 0) this.controller.invalidateTestResults(touched);
  }

  /** The same for all of a document that has come to mean something else. */
  private retireChanged(): void {
    for (const file of childrenOf(this.controller.items)) {
      const meaning = file.uri && this.server.status(file.uri)?.meaning;
      if (!meaning) continue;
      if ((this.meanings.get(file.id) ?? meaning) !== meaning) this.controller.invalidateTestResults(file);
      this.meanings.set(file.id, meaning);
    }
  }

  private async run(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    await this.refresh();
    await this.runFiles(request, token);
  }

  /** Gives the reason for each file whose scenarios could not run. */
  private async runFiles(request: vscode.TestRunRequest, token?: vscode.CancellationToken): Promise<string[]> {
    const run = this.controller.createTestRun(request);
    const isIn = (items: readonly vscode.TestItem[], item: vscode.TestItem): boolean =>
      items.some((other) => other === item || other === item.parent);
    const isChosen = (item: vscode.TestItem): boolean =>
      (!request.include || isIn(request.include, item)) && !isIn(request.exclude ?? [], item);
    const files = childrenOf(this.controller.items).map((file) => childrenOf(file.children).filter(isChosen));
    for (const item of files.flat()) run.enqueued(item);
    const problems: string[] = [];
    for (const items of files) {
      const uri = items[0]?.uri;
      if (!uri || (token ?? run.token).isCancellationRequested) continue;
      const problem = await this.runFile(run, uri, items, token ?? run.token);
      if (problem) problems.push(problem);
    }
    run.end();
    return problems;
  }

  private async runFile(
    run: vscode.TestRun,
    uri: vscode.Uri,
    items: vscode.TestItem[],
    token: vscode.CancellationToken,
  ): Promise<string | undefined> {
    for (const item of items) run.started(item);
    try {
      // The server works on open documents.
      await vscode.workspace.openTextDocument(uri);
      const argument = { uri: uri.toString(), only: items.map(({ id }) => id), quiet: true };
      const answer = await this.server.execute("test", argument, token);
      for (const item of items) show(run, item, uri, answer);
      return answer.scenarios.length < items.length ? `${fileName(uri)}: ${answer.summary}.` : undefined;
    } catch (error) {
      if (wasStopped(error)) return undefined;
      for (const item of items) run.errored(item, new vscode.TestMessage(messageOf(error)));
      return messageOf(error);
    }
  }
}

function show(run: vscode.TestRun, item: vscode.TestItem, uri: vscode.Uri, answer: TestAnswer): void {
  const result = answer.scenarios.find(({ name }) => name === item.id);
  const failure = answer.failures.find(({ name }) => name === item.id);
  for (const { message } of result?.broken_assumptions ?? []) run.appendOutput(`${message}\r\n`, undefined, item);
  if (failure) {
    const message = new vscode.TestMessage(failure.text);
    message.location = new vscode.Location(uri, toRange(failure.range));
    run.failed(item, message);
  } else if (result) {
    run.passed(item);
  } else {
    run.errored(item, new vscode.TestMessage(answer.summary));
  }
}

function childrenOf(collection: vscode.TestItemCollection | undefined): vscode.TestItem[] {
  return [...(collection ?? [])].map(([, item]) => item);
}
