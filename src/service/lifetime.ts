/** The environment variable that marks a child of `serve`. */
export const SUPERVISED = 'COVARIA_SUPERVISED';

/** Resolves when this process should stop: on a signal, or when the process that started it lets go or dies. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const event of ['SIGTERM', 'disconnect']) process.on(event, () => resolve());
    // A terminal signals every part at once. The children leave that to the supervisor, which stops them in order.
    if (process.env[SUPERVISED]) for (const signal of ['SIGINT', 'SIGHUP']) process.on(signal, () => undefined);
    else process.on('SIGINT', () => resolve());
    if (process.send && !process.connected) resolve();
  });
}

/** Tells the supervisor, if there is one, that this process serves. */
export function announceReady(address: string = ''): void {
  if (process.connected) process.send?.({ address });
}
