// Every error and warning. `npm run openapi` writes docs/problems.md from it. A released code never changes.
import { backtests } from './backtests.js';
import { data } from './data.js';
import { events } from './events.js';
import { fits } from './fits.js';
import { live } from './live.js';
import { portfolios } from './portfolios.js';
import { positions } from './positions.js';
import { risk } from './risk.js';
import { service } from './service.js';
import type { Topic } from './topic.js';

export const TOPICS = [service, data, fits, backtests, live, events, risk, positions, portfolios] as const;

type KeysOf<Table> = Table extends unknown ? keyof Table : never;
export type ErrorCode = KeysOf<(typeof TOPICS)[number]['errors']>;
export type WarningCode = KeysOf<(typeof TOPICS)[number]['warnings']>;

export function statusOf(code: ErrorCode): number | undefined {
  return (TOPICS as readonly Topic[]).find(({ errors }) => code in errors)?.errors[code].status;
}
