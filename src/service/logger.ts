import { pino, type Logger } from 'pino';
import type { Settings } from './settings.js';

export function createLogger(role: string, settings: Settings): Logger {
  return pino({ name: role, level: settings.COVARIA_LOG_LEVEL });
}
