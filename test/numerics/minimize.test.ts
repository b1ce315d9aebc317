import fc from 'fast-check';
import { expect, it } from 'vitest';
import { multiplyVector } from '../../src/numerics/matrix.js';
import { minimize, type Objective } from '../../src/numerics/minimize.js';
import { Random } from '../../src/numerics/random.js';
import { dot } from '../../src/numerics/vector.js';
import { expectClose, randomCovariance } from '../support/matrices.js';

const rosenbrock: Objective = ([x, y], gradient) => {
  gradient.set([-400 * x * (y - x * x) - 2 * (1 - x), 200 * (y - x * x)]);
  return 100 * (y - x * x) ** 2 + (1 - x) ** 2;
};

it('finds the minimum of Rosenbrock’s valley, free and against a bound', () => {
  const free = minimize(rosenbrock, [-1.2, 1]);
  expect(free.converged).toBe(true);
  expectClose(free.x, [1, 1], 1e-5);
  // With x held at ½, the best y is x².
  expectClose(minimize(rosenbrock, [-1.2, 1], { upper: [0.5, 9] }).x, [0.5, 0.25], 1e-6);
});

it('meets the optimality conditions of convex problems with bounds and an L1 term', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 25 }), fc.nat(), fc.constantFrom(0, 0.5), (size, seed, penalty) => {
      const random = Random.fromSeed(seed);
      const [curvature, linear] = [randomCovariance(size, random), random.normals(size)];
      const quadratic: Objective = (x, gradient) => {
        const pull = multiplyVector(curvature, x);
        gradient.set(pull.map((value, i) => value - linear[i]));
        return dot(x, pull) / 2 - dot(x, linear);
      };
      const all = (value: number) => new Float64Array(size).fill(value);
      const { x, converged } = minimize(quadratic, random.normals(size), {
        lower: all(-0.3),
        upper: all(0.6),
        l1: all(penalty),
      });
      const gradient = all(0);
      quadratic(x, gradient);
      // The solution is a fixed point of the proximal gradient step.
      const shrink = (value: number) => Math.sign(value) * Math.max(0, Math.abs(value) - penalty);
      x.forEach((value, i) => expect(Math.min(0.6, Math.max(-0.3, shrink(value - gradient[i])))).toBeCloseTo(value, 4));
      expect(converged).toBe(true);
    }),
  );
});

it('steps back from where the objective is undefined', () => {
  const barrier: Objective = ([x], gradient) => ((gradient[0] = 100 - 1 / x), 100 * x - Math.log(x));
  expectClose(minimize(barrier, [3]).x, [0.01], 1e-6);
  expect(minimize(barrier, [-1])).toMatchObject({ converged: false, reason: 'infeasible-start' });
});

it('does not call it converged when it never moved, or ran out of steps', () => {
  const misleading: Objective = ([x], gradient) => ((gradient[0] = -2 * x), x * x);
  expect(minimize(misleading, [1])).toMatchObject({ converged: false, iterations: 0 });
  expect(minimize(rosenbrock, [-1.2, 1], { maxIterations: 3 })).toMatchObject({
    converged: false,
    reason: 'iterations',
  });
});
