// The build bundles this file with what it imports: installed, these seven functions are over 200 packages.
// The types are written out, so that the published declarations name none of them.
import digammaAt from '@stdlib/math-base-special-digamma';
import logGammaAt from '@stdlib/math-base-special-gammaln';
import chiSquareCdfAt from '@stdlib/stats-base-dists-chisquare-cdf';
import normalCdfAt from '@stdlib/stats-base-dists-normal-cdf';
import normalQuantileAt from '@stdlib/stats-base-dists-normal-quantile';
import studentCdfAt from '@stdlib/stats-base-dists-t-cdf';
import studentQuantileAt from '@stdlib/stats-base-dists-t-quantile';

export const digamma: (x: number) => number = digammaAt;
export const logGamma: (x: number) => number = logGammaAt;

export const normalCdf = (x: number): number => normalCdfAt(x, 0, 1);
export const normalQuantile = (probability: number): number => normalQuantileAt(probability, 0, 1);

/** The textbook t, of variance ν/(ν − 2). */
export const studentCdf: (x: number, degreesOfFreedom: number) => number = studentCdfAt;
export const studentQuantile: (probability: number, degreesOfFreedom: number) => number = studentQuantileAt;
export const chiSquareCdf: (x: number, degreesOfFreedom: number) => number = chiSquareCdfAt;
