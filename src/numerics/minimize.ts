import { CurvatureMemory } from './curvature.js';
import { clamp, dot, maxAbs } from './vector.js';

/** Returns the value at x and writes the gradient. ∞ or NaN marks a point as infeasible. */
export type Objective = (x: Float64Array, gradient: Float64Array) => number;

export interface MinimizeOptions {
  lower?: ArrayLike<number>;
  upper?: ArrayLike<number>;
  /** Adds Σ l1ᵢ|xᵢ| to the objective; steps then keep to one orthant, which gives exact zeros. */
  l1?: ArrayLike<number>;
  /** Each coordinate's typical step, about 1/√curvature (default 1). The gradient is judged in these units. */
  scales?: ArrayLike<number>;
  /** Converged when no free, scaled gradient entry exceeds this (default 1e-6). */
  gradientTolerance?: number;
  /** Also converged when three steps running each gain less than this times max(1, |value|) (default 1e-13). */
  valueTolerance?: number;
  /** Default 500. */
  maxIterations?: number;
  /** Steps remembered (default 12). */
  memory?: number;
}

export interface Minimum {
  x: Float64Array;
  /** With the L1 term, if any. */
  value: number;
  converged: boolean;
  reason: 'gradient' | 'value' | 'iterations' | 'line-search' | 'infeasible-start';
  iterations: number;
  evaluations: number;
  gradientNorm: number;
}

interface Point {
  x: Float64Array;
  gradient: Float64Array;
  value: number;
}

/** Projected limited-memory BFGS on a box. */
class Descent {
  evaluations: number = 0;
  current: Point;
  private trial: Point;
  private spare: Point;
  private readonly memory: CurvatureMemory;
  private readonly direction: Float64Array;
  /** The gradient with the L1 term's one-sided slope, and the box within which that slope holds. */
  private readonly slope: Float64Array;
  private readonly floor: Float64Array;
  private readonly ceiling: Float64Array;
  private free: number[] = [];

  constructor(
    private readonly objective: Objective,
    start: ArrayLike<number>,
    private readonly options: MinimizeOptions,
  ) {
    const vector = (): Float64Array => new Float64Array(start.length);
    const point = (): Point => ({ x: vector(), gradient: vector(), value: NaN });
    [this.current, this.trial, this.spare] = [point(), point(), point()];
    [this.direction, this.slope, this.floor, this.ceiling] = [vector(), vector(), vector(), vector()];
    const squaredScales = vector().map((_, i) => (options.scales?.[i] ?? 1) ** 2);
    this.memory = new CurvatureMemory(options.memory ?? 12, squaredScales);
    for (let i = 0; i < start.length; i++)
      this.current.x[i] = clamp(start[i], options.lower?.[i] ?? -Infinity, options.upper?.[i] ?? Infinity);
    this.evaluate(this.current);
  }

  private evaluate(point: Point): void {
    this.evaluations++;
    const { l1 } = this.options;
    let value = this.objective(point.x, point.gradient);
    if (l1) for (let i = 0; i < l1.length; i++) value += l1[i] * Math.abs(point.x[i]);
    point.value = Number.isFinite(value + maxAbs(point.gradient)) ? value : Infinity;
  }

  /** Finds the coordinates that may move, and returns their largest scaled slope. */
  survey(): number {
    const { x, gradient } = this.current;
    const { lower, upper, l1, scales } = this.options;
    let norm = 0;
    this.free = [];
    for (let i = 0; i < x.length; i++) {
      let floor = lower?.[i] ?? -Infinity;
      let ceiling = upper?.[i] ?? Infinity;
      let slope = gradient[i];
      if (l1?.[i]) {
        const positive = x[i] > 0 || (x[i] === 0 && slope < 0);
        slope += positive ? l1[i] : -l1[i];
        if (positive) floor = Math.max(floor, 0);
        else ceiling = Math.min(ceiling, 0);
      }
      this.floor[i] = floor;
      this.ceiling[i] = ceiling;
      this.slope[i] = slope;
      if ((x[i] <= floor && slope >= 0) || (x[i] >= ceiling && slope <= 0)) continue;
      this.free.push(i);
      norm = Math.max(norm, Math.abs(slope) * (scales?.[i] ?? 1));
    }
    return norm;
  }

  /** Takes one step, falling back on steepest descent. False if neither lowers the value. */
  step(gradientNorm: number): boolean {
    for (;;) {
      this.memory.writeDirection(this.slope, this.free, this.direction);
      if (this.searchLine(this.memory.isEmpty ? Math.min(1, 1 / gradientNorm) : 1)) break;
      if (this.memory.isEmpty) return false;
      this.memory.clear();
    }
    this.memory.record(this.current.x, this.spare.x, this.current.gradient, this.spare.gradient);
    [this.current, this.spare] = [this.spare, this.current];
    return true;
  }

  /** Backtracks to a sufficient decrease, or extends while the slope stays steep. Leaves the point in `spare`. */
  private searchLine(length: number): boolean {
    const { current, direction, slope } = this;
    if (!(dot(slope, direction) < 0)) return false;
    let found = false;
    let shortened = false;
    for (let attempt = 0; attempt < 40; attempt++) {
      const { x, gradient } = this.trial;
      let expected = 0;
      for (let i = 0; i < x.length; i++) {
        x[i] = clamp(current.x[i] + length * direction[i], this.floor[i], this.ceiling[i]);
        expected += slope[i] * (x[i] - current.x[i]);
      }
      if (expected < 0) this.evaluate(this.trial);
      const change = expected < 0 ? this.trial.value - current.value : Infinity;
      if (change < 1e-4 * expected && !(found && this.trial.value >= this.spare.value)) {
        let flattening = 0;
        for (let i = 0; i < x.length; i++) flattening += (gradient[i] - current.gradient[i]) * (x[i] - current.x[i]);
        [this.spare, this.trial] = [this.trial, this.spare];
        found = true;
        if (shortened || flattening > -0.1 * expected) return true;
        length *= 4;
      } else {
        if (found || (expected < 0 && -expected < 1e-16 * Math.abs(current.value))) return found;
        shortened = true;
        // The minimum of the parabola through both values and the first slope.
        length *= Number.isFinite(change) ? clamp((0.5 * expected) / (expected - change), 0.1, 0.5) : 0.3;
      }
    }
    return found;
  }
}

/** Minimises a smooth function within bounds, with an optional L1 term. Scale the objective to be of order one. */
export function minimize(objective: Objective, start: ArrayLike<number>, options: MinimizeOptions = {}): Minimum {
  const { gradientTolerance = 1e-6, valueTolerance = 1e-13, maxIterations = 500 } = options;
  const descent = new Descent(objective, start, options);
  let iterations = 0;
  let gradientNorm = Infinity;
  const finish = (reason: Minimum['reason'], converged: boolean): Minimum => {
    const { x, value } = descent.current;
    return { x, value, converged, reason, iterations, evaluations: descent.evaluations, gradientNorm };
  };
  if (descent.current.value === Infinity) return finish('infeasible-start', false);
  for (let smallGains = 0; ; iterations++) {
    gradientNorm = descent.survey();
    if (gradientNorm <= gradientTolerance) return finish('gradient', true);
    // Stalling counts as convergence only where the gradient is nearly flat too.
    const nearlyFlat = gradientNorm <= Math.max(1e-3, 100 * gradientTolerance);
    if (smallGains === 3) return finish('value', nearlyFlat);
    if (iterations === maxIterations) return finish('iterations', false);
    const before = descent.current.value;
    if (!descent.step(gradientNorm)) return finish('line-search', nearlyFlat && iterations > 0);
    smallGains = before - descent.current.value <= valueTolerance * Math.max(1, Math.abs(before)) ? smallGains + 1 : 0;
  }
}
