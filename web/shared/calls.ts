/** Calls from the page to an object in a worker. */

import { UsageError } from "../../src/load/usage-error";

interface Call {
  readonly id: number;
  readonly method: string;
  readonly args: readonly unknown[];
}

type Reply = { readonly id: number } & ({ readonly result: unknown } | { readonly error: string });

export type Remote<Target> = {
  readonly [Name in keyof Target]: Target[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Awaited<Result>>
    : never;
};

export function messageOf(error: unknown): string {
  if (error instanceof UsageError && error.hint) return `${error.message}; ${error.hint}`;
  return error instanceof Error ? error.message : String(error);
}

/** In the worker: answers calls with the target's methods. */
export function expose(target: object): void {
  addEventListener("message", async ({ data: { id, method, args } }: MessageEvent<Call>) => {
    try {
      postMessage({ id, result: await Reflect.get(target, method).apply(target, args) } satisfies Reply);
    } catch (error) {
      postMessage({ id, error: messageOf(error) } satisfies Reply);
    }
  });
}

/** In the page: an object whose methods are those that the worker exposes. */
export function connect<Target>(worker: Worker): Remote<Target> {
  const waiting = new Map<number, (reply: Reply) => void>();
  let nextId = 0;
  worker.onmessage = ({ data }: MessageEvent<Reply>) => {
    waiting.get(data.id)?.(data);
    waiting.delete(data.id);
  };
  const call = (method: string, args: readonly unknown[]): Promise<unknown> =>
    new Promise((resolve, reject) => {
      const id = nextId++;
      waiting.set(id, (reply) => ("error" in reply ? reject(new Error(reply.error)) : resolve(reply.result)));
      worker.postMessage({ id, method, args } satisfies Call);
    });
  return new Proxy({} as Remote<Target>, {
    get:
      (_, method: string) =>
      (...args: unknown[]) =>
        call(method, args),
  });
}
