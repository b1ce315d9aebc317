import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { edgesOf, feedbackAssets } from '../../src/estimators/bekk/edges.js';
import type { Bekk } from '../../src/estimators/bekk/filter.js';
import { bekkLikelihood } from '../../src/estimators/bekk/likelihood.js';
import { chartFor, objectiveFor, problemOf, type Search } from '../../src/estimators/bekk/search.js';
import { amongAssets, nearnessToUnitRoot, persistenceOf } from '../../src/estimators/bekk/stationarity.js';
import { solveByGmres } from '../../src/numerics/gmres.js';
import {
  buildMatrix,
  combine,
  identity,
  multiplyVector,
  scaled,
  zeros,
  type Matrix,
} from '../../src/numerics/matrix.js';
import { Random } from '../../src/numerics/random.js';
import { dot, range } from '../../src/numerics/vector.js';
import { withWorkspace } from '../../src/numerics/workspace.js';
import { expectClose, randomCovariance, randomMatrix } from '../support/matrices.js';
import { kroneckerRadius, plainLogLikelihood } from './support.js';

/** About `level` on the diagonal, and noise in a share of the other entries. */
const nearDiagonal = (size: number, level: number, share: number, random: Random) =>
  buildMatrix(size, size, (i, j) =>
    i === j
      ? level - 0.05 * random.uniform()
      : random.uniform() < share
        ? (0.05 * random.normal()) / Math.sqrt(size)
        : 0,
  );

function randomBekk(size: number, share: number, student: boolean, random: Random): Bekk {
  const [a, b] = [0.3, 0.85].map((level) => nearDiagonal(size, level, share, random));
  return { a, b, intercept: scaled(randomCovariance(size, random), 0.1), degreesOfFreedom: student ? 6 : undefined };
}

describe('the adjoint likelihood', () => {
  function check(
    size: number,
    rows: number,
    stretch: number,
    share: number,
    student: boolean,
    sparse: boolean,
    seed: number,
  ) {
    const random = Random.fromSeed(seed);
    const returns = randomMatrix(rows, size, random);
    const first = randomCovariance(size, random);
    const bekk = randomBekk(size, share, student, random);
    withWorkspace((space) => {
      const entries = sparse ? range(size * size).filter((k) => bekk.b.data[k] !== 0) : undefined;
      const likelihood = bekkLikelihood(space, returns, first, entries, Math.min(rows, stretch));
      const { loss, slopes } = likelihood(bekk);
      expectClose([-loss], [plainLogLikelihood(bekk, first, returns)], 1e-11);
      const wanted = [0, size - 1, size * size - 1].filter((k, place, all) => all.indexOf(k) === place);
      const some = likelihood(bekk, wanted).slopes.b.data;
      expectClose(
        wanted.map((k) => some[k]),
        wanted.map((k) => slopes.b.data[k]),
      );
      // Central differences along a random direction in each block of parameters.
      const expectSlope = (slope: number, move: (step: number) => Partial<Bekk>) => {
        const [above, below] = [1e-6, -1e-6].map((step) => likelihood({ ...bekk, ...move(step) }).loss);
        expect(Math.abs((above - below) / 2e-6 - slope)).toBeLessThan(1e-5 * (1 + Math.abs(slope)));
      };
      for (const part of ['a', 'b', 'intercept'] as const) {
        const direction: Matrix =
          part === 'intercept' ? randomCovariance(size, random) : nearDiagonal(size, 0.02, Math.ceil(share), random);
        expectSlope(dot(slopes[part].data, direction.data), (step) => ({
          [part]: combine(1, bekk[part], step, direction),
        }));
      }
      if (student) expectSlope(slopes.degreesOfFreedom, (step) => ({ degreesOfFreedom: 6 + step }));
    });
  }

  it('equals the plain recursion, and its gradient finite differences, at any shape', () => {
    const whole = (max: number) => fc.integer({ min: 1, max });
    fc.assert(
      fc.property(
        whole(15),
        whole(23),
        whole(30),
        fc.constantFrom(0, 0.3, 1),
        fc.boolean(),
        fc.boolean(),
        fc.nat(),
        check,
      ),
      {
        seed: 1,
        numRuns: 120,
      },
    );
  });

  it.each([true, false])('does so beyond the width of the SIMD lanes (B as a list of entries: %s)', (sparse) =>
    check(47, 6, 5, 0.05, true, sparse, 2),
  );
});

describe('the search’s objective', () => {
  const cases = (['scalar', 'diagonal', 'full'] as const).flatMap((form) =>
    (['free', 'targeted', 'triangular'] as const).map((intercept) => ({ form, intercept })),
  );

  it.each(cases)('has the gradient of finite differences: $form, $intercept', ({ form, intercept }) => {
    const random = Random.fromSeed(3);
    const returns = randomMatrix(200, 3, random);
    const problem = problemOf(returns, 0.99999);
    const start = randomBekk(3, form === 'full' ? 1 : 0, true, random);
    const search: Search = { form, intercept, barrierWeight: 1, tolerance: 1e-8, maxIterations: 1, round: 1 };
    const chart = chartFor(problem, start, search);
    const x = Float64Array.from(chart.coordinates, (coordinate) => coordinate.start);
    withWorkspace((space) => {
      const likelihood = bekkLikelihood(space, returns, problem.target, form === 'full' ? undefined : []);
      // Lower the cap until the barrier, where there is one, is at work.
      let [low, high, wall] = [0.5, 0.99999, 0];
      const objectiveAt = (maxPersistence: number) =>
        objectiveFor({ ...problem, maxPersistence }, search, chart, likelihood, (...seen) => (wall = seen[2]));
      const gradient = x.slice();
      const walled = form === 'full' || (form === 'diagonal' && intercept === 'targeted');
      for (let k = 0; walled && wall === 0 && k < 30; k++) {
        const middle = (low + high) / 2;
        if (objectiveAt(middle)(x, gradient) === Infinity) low = middle;
        else high = middle;
      }
      expect(wall > 0).toBe(walled);
      const objective = objectiveAt(high);
      objective(x, gradient);
      const at = (k: number, step: number) => objective(x.with(k, x[k] + step), x.slice());
      expectClose(
        gradient,
        x.map((_, k) => (at(k, 1e-7) - at(k, -1e-7)) / 2e-7),
        1e-5,
      );
    });
  });
});

it('finds the spectral radius of the Kronecker form, and which side of a cap it lies on', () => {
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 5 }), fc.nat(), (size, seed) => {
      const random = Random.fromSeed(seed);
      const [a, b] = [0, 1].map(() => scaled(randomMatrix(size, size, random), 0.3));
      const radius = kroneckerRadius(a, b);
      expect(persistenceOf({ a, b }, 2 * radius)).toBeCloseTo(radius, 6);
      expect(nearnessToUnitRoot(1.001 * radius, size, 1e-4)({ a, b })).not.toBeNull();
      expect(nearnessToUnitRoot(0.999 * radius, size, 1e-4)({ a, b })).toBeNull();
    }),
    { seed: 4, numRuns: 15 },
  );
});

it('needs only the assets on cycles of edges for the persistence, and for the barrier’s slopes', () => {
  // 0 → 1 ⇄ 2 → 3, where the cycle runs through both A and B.
  const [a, b] = [0.3, 0.8].map((own) => scaled(identity(4), own));
  [a.data[4], a.data[9], b.data[6], b.data[14]] = [0.5, 0.3, 0.1, 0.4];
  const assets = feedbackAssets(edgesOf({ a, b }));
  expect(assets).toEqual([1, 2]);
  expect(persistenceOf({ a, b }, 1)).toBeCloseTo(kroneckerRadius(a, b), 6);
  const persistent = { ...b, data: b.data.with(15, 0.95) };
  expect(persistenceOf({ a, b: persistent }, 1)).toBeCloseTo(kroneckerRadius(a, persistent), 6);
  const cap = kroneckerRadius(a, b) + 1e-4;
  const nearnessAt = (step: number) =>
    amongAssets(assets, nearnessToUnitRoot(cap, 2, 1e-7))({ a, b: { ...b, data: b.data.with(6, 0.1 + step) } })!;
  const slopes = { a: zeros(4), b: zeros(4) };
  nearnessAt(0).addSlopes(1, slopes);
  expectClose([slopes.b.data[6]], [(nearnessAt(1e-7).value - nearnessAt(-1e-7).value) / 2e-7], 1e-4);
});

it('solves a nonsymmetric system by GMRES, or says that it ran out of steps', () => {
  const random = Random.fromSeed(5);
  const matrix = combine(1, identity(9), 0.3, randomMatrix(9, 9, random));
  const truth = random.normals(9);
  const solve = (steps: number) =>
    solveByGmres((x, out) => out.set(multiplyVector(matrix, x)), multiplyVector(matrix, truth), 1e-12, steps);
  expectClose(solve(9)!, truth, 1e-9);
  expect(solve(3)).toBeNull();
});
