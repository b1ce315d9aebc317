export interface Measurement {
  /** Ours, in wall time. */
  seconds: number;
  /** Where `seconds` is a warm time: the first run's in a new process. */
  firstSeconds?: number;
  /** What shows that our answer is good: a likelihood, an edge count, an error. */
  quality?: string;
  /** The same work by another tool: timed in this run, or `recorded` on another machine. */
  peer?: { name: string; seconds: number; quality?: string; recorded?: boolean };
  /** Peak resident memory, where that of the case's own process is not the right one. */
  megabytes?: number;
}

/** One row of `npm run bench`. Each runs in a process of its own. */
export interface BenchCase {
  /** Short and unique, as "family/what". */
  id: string;
  title: string;
  target?: { seconds?: number; speedUp?: number; megabytes?: number };
  /** It takes over a minute, so it runs only with --all or by its whole id. */
  slow?: boolean;
  run(): Measurement | Promise<Measurement>;
}

/** Thrown when a case's data or peer is not on this machine. */
export class Unavailable extends Error {}

/** Seconds of wall time, or of this process's CPU time with COVARIA_BENCH_CLOCK=cpu, which suits a busy machine. */
function clock(): number {
  if (process.env.COVARIA_BENCH_CLOCK !== 'cpu') return performance.now() / 1000;
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** The fastest of several runs, the first if there are more, and the last one's value. */
export async function fastest<Value>(
  runs: number,
  work: () => Value | Promise<Value>,
): Promise<{ seconds: number; firstSeconds?: number; value: Value }> {
  const times: number[] = [];
  for (;;) {
    const started = clock();
    const value = await work();
    times.push(clock() - started);
    if (times.length === runs)
      return { seconds: Math.min(...times), firstSeconds: runs > 1 ? times[0] : undefined, value };
  }
}

export function formatSeconds(seconds: number): string {
  return seconds < 1 ? `${Number((1000 * seconds).toPrecision(3))} ms` : `${Number(seconds.toPrecision(3))} s`;
}
