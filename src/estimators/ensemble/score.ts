/** Of a row's returns x: which assets count, log|Σ| and x′Σ⁻¹x. It lives in the workspace. */
export interface Score {
  /** 1 for each that counts. */
  assets: Float64Array;
  logVolume: number;
  distance: number;
}

/** Adds an asset by the error in predicting it from those that count already. */
export function addToScore(score: Score, asset: number, error: number, variance: number): void {
  score.assets[asset] = 1;
  score.logVolume += Math.log(variance);
  score.distance += error ** 2 / variance;
}
