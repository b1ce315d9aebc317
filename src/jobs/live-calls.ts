import type { LiveCall } from './live/call.js';
import { conditionalCall } from './live/conditional.js';
import { forecastCall } from './live/forecast.js';
import { observeCall } from './live/observe.js';
import { pathCall } from './live/path.js';
import { portfolioCall } from './live/portfolio.js';
import { riskCall } from './live/risk.js';

/** Everything that a worker can be asked to do with a fitted model. */
export const liveCalls: readonly LiveCall[] = [
  observeCall,
  forecastCall,
  conditionalCall,
  pathCall,
  portfolioCall,
  riskCall,
];
