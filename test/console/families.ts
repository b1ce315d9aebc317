/** A quick fit of each family, and the charts that its page must draw. */
export const FAMILIES = [
  { model: { name: 'graphical', iterations: 20, chains: 2 }, charts: ['Graph', 'Edges', 'Search trace'] },
  { model: { name: 'graphical-lasso' }, charts: ['Graph', 'Partial correlations', 'Choice of λ'] },
  { model: { name: 'sparse-bekk', lambdaCount: 4 }, charts: ['Spillover index', 'λ path', 'Coefficients'] },
  { model: { name: 'sparse-bekk', lambda: 0.02 }, charts: ['Spillovers of shock (A)', 'Spillovers of volatility (B)'] },
  { model: { name: 'bmdc', particles: 200 }, charts: ['Parameter paths', 'Effective sample size'] },
  { model: { name: 'penalized-cholesky' }, charts: ['Choice of λ', 'Cholesky factor (T)'] },
  { model: { name: 'sparse-msv' }, charts: ['Coefficients'] },
  {
    model: { name: 'bayesian-cholesky', iterations: 200, chains: 2, particles: 100 },
    charts: ['Sampler traces', 'Correlation paths', 'Coefficient paths (φ)'],
  },
  {
    model: { name: 'sparse-factor', search: 'none', factors: 1, iterations: 200, chains: 2 },
    charts: ['Loadings', 'Factor scores', 'Sampler traces'],
  },
];
