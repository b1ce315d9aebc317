// All that tunes the filter. A state holds its own, so it keeps its numbers when new fits get others, and an ablation is a
// change of settings. Half-lives are in rows, clips in standard deviations, and null or false switches a part off.

export interface Settings {
  outliers: {
    /** Learning sees returns clipped here, so a bad price or a split cannot take it over. */
    clip: number;
    /** Whether a confirmed return is learned unclipped. */
    confirmed: boolean;
    /** The other assets learn little from a lone error beyond this, and beyond `times` the rest's root mean square. */
    spike: { least: number; times: number } | null;
    /** An asset starts afresh if a move beyond `first` is followed by one beyond `second` that does not undo it. */
    break: { first: number; second: number } | null;
  };
  /** A price that has crept at one rate for `least` rows, and then jumps, is stale between its jumps, for up to `most` rows. */
  accrual: { least: number; most: number } | null;
  /** A young asset starts at its peers' mean, which counts as so many of its own returns. */
  young: {
    variance: number;
    /** With the market, in the dense members. */
    correlation: number | null;
    /** Off for new fits: draws its loadings after the first towards zero. */
    lesserLoadings: number;
    /** Whether its specific variance is held back from exceeding its whole variance. */
    bounded: boolean;
  };
  volatility: {
    halfLives: [fast: number, month: number, year: number];
    firstWeights: [number, number, number];
    step: number;
    /** The share of the way that an asset's weights go each row towards the average asset's. */
    pooling: number;
  };
  /** The prior on the slope is a sum of squared tilts: 15 is some 300 rows without leverage. */
  leverage: { halfLife: number; memory: number; prior: number } | null;
  factors: {
    /** `reactive` is the share of today's variance, against the year's, in the unit of the loadings. */
    sets: [fast: FactorSet, slow: FactorSet];
    multiplierStep: number;
    /** Of the errors from which loadings learn. */
    clip: number;
  };
  specific: {
    /** Three means of the errors' sizes, which outliers sway little, and one of their squares, which remembers them. */
    halfLives: [number, number, number, number];
    /** Of those and of the two seasons. They count as `priorErrors` errors. */
    firstWeights: number[];
    priorErrors: number;
    memory: number;
    seasons: boolean;
    /** For the means of sizes, and for the rest. */
    clips: [number, number];
  };
  pairs: { sets: PairSet[]; clip: number };
  /** No weight of a member falls far below the floor: it can always come back, and slow ones insure against a quiet spell. */
  weights: { step: number; floor: number } | null;
  /** m and r. */
  multipliers: {
    market: MultiplierSettings;
    residual: MultiplierSettings;
    /** Of the level, and of the power of the short-run component. */
    memory: number;
    powerMemory: number | null;
  } | null;
  /** s and c. */
  optimised: { memory: number } | null;
  ties: {
    seekEvery: number;
    /** The greatest share of a replica's variance that its sources leave, in all the rows kept and in the latest. */
    unexplained: [number, number];
    /** A tie is used while the blend's hedge has had under this share of its stated variance; the second if it is doubtful. */
    overstated: [number, number];
    halfLives: [fast: number, slow: number];
    /** Whether a late listing's ties are also sought in its own rows alone. */
    young: boolean;
    /** Whether a book's risk uses the ties among its assets that a wide model has missed. */
    inBooks: boolean;
  } | null;
  lags: boolean;
  skew: {
    memory: number;
    /** Rows without skew that come first. */
    priorRows: number;
    /** A fall raises later variances by `gain` times the filter's own, cautious response, and by `persistence` less a row. */
    gain: number;
    persistence: number;
  } | null;
  events: {
    /** In events of a kind. */
    memory: number;
    /** An effect counts from the first of these t statistics on, and in full from the second. */
    evidence: [number, number];
  } | null;
}

export interface FactorSet {
  halfLife: number;
  most: number;
  priorRows: number;
  reactive: number;
}

export interface PairSet {
  halfLife: number;
  /** The variances by which returns are standardised, or null for plain products. */
  variances: 'best' | 'month' | 'year' | null;
}

export interface MultiplierSettings {
  /** Of the short-run GARCH(1,1). */
  alpha: number;
  persistence: number;
  /** A lower level does not count: it mostly comes from a spell without outliers. */
  leastLevel: number;
}

/** States stored by that release hold no settings, and run with these. They must not change. */
export const SETTINGS_0_2_0 = {
  outliers: { clip: 6, confirmed: false, spike: null, break: null },
  accrual: null,
  young: { variance: 2, lesserLoadings: 100, correlation: 10, bounded: true },
  volatility: { halfLives: [6, 21, 250], firstWeights: [0.3, 0.35, 0.35], step: 0.02, pooling: 0.002 },
  leverage: { halfLife: 6, memory: 1000, prior: 15 },
  factors: {
    sets: [
      { halfLife: 63, most: 12, priorRows: 8, reactive: 0.7 },
      { halfLife: 350, most: 28, priorRows: 15, reactive: 0.2 },
    ],
    multiplierStep: 0.015,
    clip: 3.5,
  },
  specific: {
    halfLives: [1.5, 10, 60, 250],
    firstWeights: [0.15, 0.15, 0.4, 0.3, 0, 0],
    priorErrors: 100,
    memory: 350,
    seasons: true,
    clips: [8, 18],
  },
  pairs: {
    sets: [
      { halfLife: 63, variances: 'best' },
      { halfLife: 250, variances: 'month' },
      { halfLife: 10_000, variances: 'year' },
      { halfLife: 125, variances: null },
    ],
    clip: 4.2,
  },
  weights: { step: 0.03, floor: 0.02 },
  multipliers: {
    market: { alpha: 0.04, persistence: 0.95, leastLevel: 0.8 },
    residual: { alpha: 0.3, persistence: 0.85, leastLevel: 1 },
    memory: 250,
    powerMemory: 1000,
  },
  optimised: { memory: 125 },
  ties: {
    seekEvery: 21,
    unexplained: [0.1, 0.02],
    overstated: [0.65, 0.25],
    halfLives: [5, 250],
    young: false,
    inBooks: false,
  },
  lags: true,
  skew: null,
  events: null,
} satisfies Settings;

/** For new fits. */
export const SETTINGS = {
  ...SETTINGS_0_2_0,
  outliers: { clip: 6, confirmed: true, spike: { least: 4, times: 3 }, break: { first: 20, second: 4 } },
  accrual: { least: 10, most: 130 },
  young: { ...SETTINGS_0_2_0.young, lesserLoadings: 0 },
  pairs: {
    ...SETTINGS_0_2_0.pairs,
    sets: [
      { halfLife: 40, variances: 'best' },
      { halfLife: 400, variances: 'best' },
      ...SETTINGS_0_2_0.pairs.sets.slice(2),
    ],
  },
  ties: { ...SETTINGS_0_2_0.ties, young: true, inBooks: true },
  skew: { memory: 1000, priorRows: 100, gain: 1.5, persistence: 0.95 },
  events: { memory: 2000, evidence: [1.5, 3] },
} satisfies Settings;

/** The settings of a part that is switched on. */
export type On<Part extends keyof Settings> = NonNullable<Settings[Part]>;
