// One row of the penalised likelihood: m log σ² + ‖y − Xφ‖²/σ² + λ Σ|φⱼ|ᵖ, minimised in turn over φ and σ².
import { LassoPath, type Moments, type RegressionPath } from '../../numerics/lasso.js';
import { RidgePath } from '../../numerics/ridge.js';
import type { Workspace } from '../../numerics/workspace.js';

export type Penalty = 'l1' | 'l2';

const MOST_ALTERNATIONS = 2000;
/** Below this share of an asset's variance, a residual computed from second moments is rounding error. */
const SMALLEST_VARIANCE = 1e-13;
/** The guard lowers a regression's penalty from the top rung by this ratio at a time. */
const TOP_RUNG = 1000;
const RUNG_RATIO = 0.9;

/** Follows one row as λ falls. It starts from φ = 0, so it finds the local minimum with the largest σ². */
export class PenalizedRow {
  readonly path: RegressionPath;
  variance: number = 1;
  /** Whether the guard, and not λ, decided the latest answer. */
  guarded: boolean = false;
  /** The lowest regression penalty known to be safe, and whether the next rung down is known not to be. */
  private rung: number = 0;
  private lastRung: boolean = false;

  constructor(
    space: Workspace,
    private readonly moments: Moments,
    private readonly rows: number,
    private readonly penalty: Penalty,
  ) {
    this.path = penalty === 'l1' ? new LassoPath(space, moments) : new RidgePath(moments);
  }

  start(position: number): void {
    const { cols, data } = this.moments.train;
    this.path.start(position, position);
    this.variance = Math.max(data[position * (cols + 1)], SMALLEST_VARIANCE);
    this.rung = position < this.rows ? 0 : TOP_RUNG;
    this.lastRung = false;
  }

  /** Alternates until σ² changes by less than the share `tolerance`. False if it does not settle. */
  solve(lambda: number, tolerance: number): boolean {
    const perVariance = lambda / (this.penalty === 'l1' ? 2 * this.rows : this.rows);
    for (let turn = 0; turn < MOST_ALTERNATIONS; turn++) {
      const before = this.variance;
      const converged = this.path.solve(this.guard(perVariance * before));
      this.variance = Math.max(this.path.trainError(), SMALLEST_VARIANCE);
      if (Math.abs(this.variance - before) <= tolerance * before + SMALLEST_VARIANCE / 10) return converged;
    }
    return false;
  }

  /**
   * With as many predecessors as rows a perfect fit exists, and the objective falls without end as σ → 0. Such a row's
   * penalty stops at the last rung where its regression uses at most half of the rows as degrees of freedom.
   */
  private guard(wanted: number): number {
    while (wanted < this.rung && !this.lastRung) {
      this.path.solve(RUNG_RATIO * this.rung);
      this.lastRung = this.path.degreesOfFreedom() > this.rows / 2 || this.rung < SMALLEST_VARIANCE;
      if (!this.lastRung) this.rung *= RUNG_RATIO;
    }
    this.guarded = wanted < this.rung;
    return Math.max(wanted, this.rung);
  }
}
