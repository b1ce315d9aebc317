// That the service is away is a state of the whole page, which ends when the service is back.
const PROBE_MS = 1000;

export const pause = (milliseconds: number): Promise<void> => new Promise((resume) => setTimeout(resume, milliseconds));

const answers = (): Promise<boolean> =>
  fetch('healthz').then(
    ({ ok }) => ok,
    () => false,
  );

async function watch(): Promise<boolean> {
  if (await answers()) return false;
  const banner = document.querySelector('#outage') as HTMLElement;
  banner.hidden = false;
  do await pause(PROBE_MS);
  while (!(await answers()));
  return (banner.hidden = true);
}

let watching: Promise<boolean> | undefined;

/** Resolves once the service answers, to whether it had been away. */
export const waitOutOutage = (): Promise<boolean> => (watching ??= watch().finally(() => (watching = undefined)));
