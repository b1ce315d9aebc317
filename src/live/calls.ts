import type { AnyCall } from './call.js';
import { conditionalCall } from './conditional.js';
import { forecastCall } from './forecast.js';
import { observeCall } from './observe.js';
import { pathCall } from './path.js';
import { portfolioCall } from './portfolio.js';
import { riskCall } from './risk.js';
import { universeCall } from './universe.js';

/** Everything that a worker can be asked to do with a fitted model. */
export const liveCalls: readonly AnyCall[] = [
  observeCall,
  universeCall,
  forecastCall,
  conditionalCall,
  pathCall,
  portfolioCall,
  riskCall,
];
