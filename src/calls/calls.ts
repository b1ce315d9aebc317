import type { AnyCall } from '../live/call.js';
import { conditionalCall } from '../questions/conditional.js';
import { forecastCall } from '../questions/forecast.js';
import { observeCall } from '../live/update/observe.js';
import { pathCall } from '../questions/path.js';
import { portfolioCall } from '../questions/portfolio.js';
import { riskCall } from '../questions/risk.js';
import { universeCall } from '../live/universe.js';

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
