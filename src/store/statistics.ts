// Counters of ended jobs. They live in Redis, so every API instance reports the same figures for all workers.

export const DURATION_BUCKETS = [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000] as const;

export type Statistic =
  | ['ended', type: string, model: string, status: string, code: string]
  | ['seconds', type: string, model: string]
  /** Counts the jobs whose first bucket this is; −1 is beyond the last. */
  | ['bucket', type: string, model: string, index: number];

interface EndedJob {
  type: string;
  model?: string;
  status: string;
  error?: { code: string };
  startedAt: string | null;
}

/** What one job's ending adds to each counter. */
export function countsFor(
  { type, model = '', status, error, startedAt }: EndedJob,
  finishedAt: number,
): [string, number][] {
  const counts: [Statistic, number][] = [[['ended', type, model, status, error?.code ?? ''], 1]];
  if (status === 'succeeded' && startedAt) {
    const seconds = Math.max(0, finishedAt - Date.parse(startedAt)) / 1000;
    counts.push(
      [['seconds', type, model], seconds],
      [['bucket', type, model, DURATION_BUCKETS.findIndex((edge) => seconds <= edge)], 1],
    );
  }
  return counts.map(([statistic, amount]) => [JSON.stringify(statistic), amount]);
}
