// A factor on a variance, learned from surprises: squared errors over the variance that the blend gave them.

export interface Multiplier {
  news: number;
  persistence: number;
  rows: number;
  /** The slowly moving mean of the surprises. */
  level: number;
  /** A GARCH(1,1) of the surprises over their level, whose long-run value is one. */
  swing: number;
}

const LEVEL_WEIGHT = 1 - 0.5 ** (1 / 250);
const LARGEST_SURPRISE = 16;

function start(news: number, persistence: number): Multiplier {
  return { news, persistence, rows: 0, level: 1, swing: 1 };
}

export function factorMultiplier(): Multiplier {
  return start(0.05, 0.95);
}

/** A surprise that is the mean of many squares is precise, so it counts for more. */
export function residualMultiplier(dimensions: number): Multiplier {
  return start((0.3 * dimensions) / (dimensions + 8), 0.8);
}

/** A level below one comes from assets that are stale or tied to others, and must not shrink the risk of the rest. */
export function levelOf({ level }: Multiplier): number {
  return Math.max(level, 1);
}

export function shortRunAt({ swing, persistence }: Multiplier, step: number): number {
  return 1 + (swing - 1) * persistence ** (step - 1);
}

export function absorbSurprise(multiplier: Multiplier, surprise: number): void {
  const { news, persistence, level, swing } = multiplier;
  const relative = Math.min(surprise / Math.max(level, 0.01), LARGEST_SURPRISE);
  multiplier.swing = 1 - persistence + news * relative + (persistence - news) * swing;
  // The first rows, when the members know least, fade faster than in a plain mean.
  const weight = Math.max(LEVEL_WEIGHT, 2 / (++multiplier.rows + 40));
  multiplier.level += weight * (Math.min(surprise, LARGEST_SURPRISE) - level);
}
