// The Student-t of unit variance, for mixtures of thousands: the general library takes several microseconds a value.
import { studentLogConstant } from './distributions.js';

const TINY = 1e-300;

/** The continued fraction of the incomplete beta function (DLMF 8.17.22), by Lentz's method. */
function betaFraction(a: number, b: number, x: number): number {
  let [value, upper, lower] = [1, 1, 0];
  for (let step = 1; step < 10_000; step++) {
    const m = step >> 1;
    const term = (x * (step & 1 ? -(a + m) * (a + b + m) : m * (b - m))) / ((a + step - 1) * (a + step));
    upper = 1 + term / upper || TINY;
    lower = 1 / (1 + term * lower || TINY);
    value *= upper * lower;
    if (step & 1 && Math.abs(upper * lower - 1) < 1e-15) break;
  }
  return 1 / value;
}

export class UnitStudent {
  private readonly logConstant: number;

  /** Above 2. */
  constructor(readonly nu: number) {
    this.logConstant = studentLogConstant(1, nu);
  }

  density(z: number): number {
    return Math.exp(this.logConstant - 0.5 * (this.nu + 1) * Math.log1p((z * z) / (this.nu - 2)));
  }

  /** The tail is ½I(x; ν/2, ½) at x = (ν − 2)/(ν − 2 + z²), whose leading factor is |z| times the density. */
  cdf(z: number): number {
    const { nu } = this;
    const lead = Math.abs(z) * this.density(z);
    const total = nu - 2 + z * z;
    const tail =
      (nu - 2) / total < (nu + 2) / (nu + 5)
        ? (lead * betaFraction(nu / 2, 0.5, (nu - 2) / total)) / nu
        : 0.5 - lead * betaFraction(0.5, nu / 2, (z * z) / total);
    return z < 0 ? tail : 1 - tail;
  }
}
