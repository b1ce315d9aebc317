// Lets a compute thread call functions of the main thread, which does all the talking to the store.
import { once } from 'node:events';
import { MessageChannel, type MessagePort } from 'node:worker_threads';

type Functions = Record<string, (...args: never[]) => Promise<unknown>>;

/** One call at a time. */
export function callerOf<Offered extends Functions>(
  port: MessagePort,
): <Name extends keyof Offered>(name: Name, ...args: Parameters<Offered[Name]>) => ReturnType<Offered[Name]> {
  return (name, ...args) => {
    port.postMessage({ name, args });
    return once(port, 'message').then(([result]) => result as unknown) as ReturnType<Offered[typeof name]>;
  };
}

/** Serves the functions on a port while `work` runs. If one fails, `signal` aborts with its error, which ends the thread. */
export async function offering<Result>(
  functions: Functions,
  outer: AbortSignal,
  work: (port: MessagePort, signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const { port1: ours, port2: port } = new MessageChannel();
  const failure = new AbortController();
  const abort = (): void => failure.abort(outer.reason);
  outer.throwIfAborted();
  outer.addEventListener('abort', abort);
  ours.on('message', ({ name, args }: { name: string; args: never[] }) =>
    functions[name](...args).then(
      (result) => ours.postMessage(result),
      (error: unknown) => failure.abort(error),
    ),
  );
  try {
    return await work(port, failure.signal);
  } finally {
    outer.removeEventListener('abort', abort);
    ours.close();
  }
}
