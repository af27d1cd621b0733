import type { Readable } from "node:stream";
import { AbstractMessageReader, type DataCallback, Disposable, ErrorCodes } from "vscode-languageserver/node";
import { MessageBodies } from "../message-bodies";

/** Reads messages as the library's reader does, but finds its place again after bytes that are no message. */
export class TolerantReader extends AbstractMessageReader {
  constructor(
    private readonly input: Readable,
    private readonly refuse: (code: number, message: string) => void,
  ) {
    super();
  }

  listen(deliver: DataCallback): Disposable {
    const bodies = new MessageBodies();
    const take = (chunk: Buffer): void => {
      for (const body of bodies.take(chunk)) this.pass(body, deliver);
    };
    this.input.on("data", take);
    return Disposable.create(() => this.input.off("data", take));
  }

  private pass(body: string, deliver: DataCallback): void {
    try {
      const message = JSON.parse(body);
      if (typeof message?.method !== "string" && message?.id === undefined) throw new Error("no method and no id");
      deliver(message);
    } catch (error) {
      if (error instanceof SyntaxError) this.refuse(ErrorCodes.ParseError, "the message is not JSON");
      else this.refuse(ErrorCodes.InvalidRequest, "the message is no valid request, response or notification");
    }
  }
}
