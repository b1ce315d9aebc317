// The step for the paths of φ, given everything else.
import type { Random } from '../../../numerics/random.js';
import { kernels, type Workspace } from '../../../numerics/workspace.js';
import type { Chain } from './chain.js';
import type { Residuals } from './variance-step.js';

/** Days that are coupled by less than this are updated side by side. */
const OUT_OF_REACH = 1e-9;

/** `length` days from `start`, and unless `gap` is 0 as many from `start + gap`. */
export type Pass = [start: number, length: number, gap: number];

/** Days n apart are coupled by α₁ⁿ. If that dies out within a quarter of the sample, alternate quarters go together. */
export function planPasses(days: number, alpha1: number): Pass[] {
  const quarter = Math.floor(days / 4);
  if (alpha1 ** quarter > OUT_OF_REACH) return [[0, days, 0]];
  const passes: Pass[] = [
    [0, quarter, 2 * quarter],
    [quarter, quarter, 2 * quarter],
    [4 * quarter, days - 4 * quarter, 0],
  ];
  return passes.filter(([, length]) => length > 0);
}

export class PathStep {
  private readonly buffers: Record<'levels' | 'tau' | 'normals' | 'uniforms' | 'scratch', Float64Array>;

  /** The residuals live in the workspace, and so must the paths. */
  constructor(
    private readonly offsets: Float64Array,
    private readonly residuals: Residuals,
    space: Workspace,
  ) {
    const { rows: assets, cols: days } = residuals.z;
    const pairs = offsets.length;
    this.buffers = {
      levels: space.zeros(pairs),
      tau: space.zeros(pairs),
      normals: space.zeros(pairs * days),
      uniforms: space.zeros((assets - 1) * days),
      scratch: space.zeros(kernels.sweepScratchLength(assets, days)),
    };
  }

  /** Also refreshes the residuals' deviations and shocks. Returns the share of proposals accepted. */
  run(chain: Chain, passes: Pass[], informed: boolean, random: Random): number {
    const { levels, tau, normals, uniforms, scratch } = this.buffers;
    const { z, deviations, shocks } = this.residuals;
    const [level, alpha1, alpha2] = chain.dynamics;
    levels.set(this.offsets.map((offset) => offset + level));
    tau.set(chain.tau);
    kernels.fillNormals(normals.byteOffset, normals.length, random.bits(), random.bits());
    kernels.fillUniforms(uniforms.byteOffset, uniforms.length, random.bits(), random.bits());
    let accepted = 0;
    for (const pass of passes)
      accepted += kernels.sweepCoefficients(
        chain.phi.data.byteOffset,
        z.data.byteOffset,
        z.rows,
        z.cols,
        ...pass,
        levels.byteOffset,
        tau.byteOffset,
        alpha1,
        alpha2,
        Number(informed),
        normals.byteOffset,
        uniforms.byteOffset,
        deviations.data.byteOffset,
        shocks.data.byteOffset,
        scratch.byteOffset,
      );
    return accepted / uniforms.length;
  }
}
