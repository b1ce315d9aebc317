/** Resolves when this process should stop: on a signal, or when the process that started it lets go or dies. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const event of ['SIGTERM', 'SIGINT', 'disconnect']) process.on(event, () => resolve());
    if (process.send && !process.connected) resolve();
  });
}

/** Tells the supervisor, if there is one, that this process serves. */
export function announceReady(address: string = ''): void {
  if (process.connected) process.send?.({ address });
}
