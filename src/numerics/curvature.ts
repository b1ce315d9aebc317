interface Pair {
  step: Float64Array;
  change: Float64Array;
}

/** The recent steps and gradient changes from which limited-memory BFGS builds its inverse Hessian. */
export class CurvatureMemory {
  private pairs: Pair[] = [];

  constructor(
    private readonly capacity: number,
    /** The shape of the first guess at the inverse Hessian's diagonal. */
    private readonly diagonal: Float64Array,
  ) {}

  get isEmpty(): boolean {
    return this.pairs.length === 0;
  }

  clear(): void {
    this.pairs = [];
  }

  record(x: Float64Array, nextX: Float64Array, gradient: Float64Array, nextGradient: Float64Array): void {
    const size = x.length;
    const reused = this.pairs.length === this.capacity ? this.pairs.shift() : undefined;
    const pair = reused ?? { step: new Float64Array(size), change: new Float64Array(size) };
    for (let i = 0; i < size; i++) {
      pair.step[i] = nextX[i] - x[i];
      pair.change[i] = nextGradient[i] - gradient[i];
    }
    this.pairs.push(pair);
  }

  /** direction ← −H·gradient on the free coordinates, and 0 elsewhere: the two-loop recursion. */
  writeDirection(gradient: Float64Array, free: readonly number[], direction: Float64Array): void {
    const { pairs, diagonal } = this;
    const count = free.length;
    const curvatures: number[] = [];
    const weights: number[] = [];
    let gain = 0;
    direction.fill(0);
    for (let f = 0; f < count; f++) direction[free[f]] = -gradient[free[f]];
    for (let k = pairs.length - 1; k >= 0; k--) {
      const { step, change } = pairs[k];
      let curvature = 0;
      let changeSize = 0;
      let along = 0;
      for (let f = 0; f < count; f++) {
        const i = free[f];
        curvature += step[i] * change[i];
        changeSize += change[i] * change[i] * diagonal[i];
        along += step[i] * direction[i];
      }
      const usable = curvature > 1e-14 * changeSize && changeSize > 0;
      curvatures.push(usable ? curvature : 0);
      weights.push(along / curvature);
      if (!usable) continue;
      gain ||= curvature / changeSize;
      for (let f = 0; f < count; f++) direction[free[f]] -= (along / curvature) * change[free[f]];
    }
    for (let f = 0; f < count; f++) direction[free[f]] *= (gain || 1) * diagonal[free[f]];
    for (let k = 0; k < pairs.length; k++) {
      const curvature = curvatures[pairs.length - 1 - k];
      if (curvature === 0) continue;
      const { step, change } = pairs[k];
      let along = 0;
      for (let f = 0; f < count; f++) along += change[free[f]] * direction[free[f]];
      const weight = weights[pairs.length - 1 - k] - along / curvature;
      for (let f = 0; f < count; f++) direction[free[f]] += weight * step[free[f]];
    }
  }
}
