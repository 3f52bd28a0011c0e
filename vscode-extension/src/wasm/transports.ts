// The language client's two ends of a server's port. Its own, for ports, never learn that the server has died.

import * as lsp from "vscode-languageclient";
import type { LanguageServer } from "../../../browser/src/server";

class Reader extends lsp.AbstractMessageReader implements lsp.MessageReader {
  constructor(private readonly server: LanguageServer) {
    super();
  }

  listen(callback: lsp.DataCallback): lsp.Disposable {
    this.server.onCrash(() => this.fireClose());
    this.server.port.onmessage = ({ data }) => callback(data);
    return { dispose: () => this.server.port.close() };
  }
}

class Writer extends lsp.AbstractMessageWriter implements lsp.MessageWriter {
  constructor(private readonly server: LanguageServer) {
    super();
  }

  /** As JSON, since the settings are a proxy, which no port can carry. */
  async write(message: lsp.Message): Promise<void> {
    this.server.port.postMessage(JSON.parse(JSON.stringify(message)));
  }

  end(): void {}
}

export function transportsTo(server: LanguageServer): lsp.MessageTransports {
  return { reader: new Reader(server), writer: new Writer(server) };
}
