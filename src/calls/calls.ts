import type { AnyCall } from '../live/call.js';
import { changeEventsCall } from '../live/calendar.js';
import { conditionalCall } from '../questions/conditional.js';
import { eventsCall } from '../questions/events.js';
import { forecastCall } from '../questions/forecast.js';
import { observeCall } from '../live/update/observe.js';
import { pathCall } from '../questions/path.js';
import { portfolioCall } from '../questions/portfolio/call.js';
import { posteriorCall } from '../questions/posterior.js';
import { riskCall } from '../questions/risk.js';
import { suspectsCall } from '../questions/suspects.js';
import { universeCall } from '../live/universe.js';

/** Everything that can be done with a fitted model, by the name of its method in the library and in the client. */
export const CALLS = {
  observe: observeCall,
  changeUniverse: universeCall,
  suspects: suspectsCall,
  changeEvents: changeEventsCall,
  events: eventsCall,
  forecast: forecastCall,
  conditional: conditionalCall,
  path: pathCall,
  portfolio: portfolioCall,
  posterior: posteriorCall,
  risk: riskCall,
};
export type CallName = keyof typeof CALLS;

export const liveCalls: readonly AnyCall[] = Object.values(CALLS);
