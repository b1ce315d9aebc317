import { availableParallelism } from 'node:os';
import { z } from 'zod';
import { StartupError } from '../core/errors.js';

const count = (least: number, most: number, fallback: number): z.ZodDefault<z.ZodCoercedNumber> =>
  z.coerce.number().int().min(least).max(most).default(fallback);
const positive = (fallback: number): z.ZodDefault<z.ZodCoercedNumber> =>
  z.coerce.number().positive().max(1e9).default(fallback);

const secret = z.string().regex(/^[\x21-\x7e]+$/, 'a key must be printable ASCII without spaces');

const apiKeys = z
  .string()
  .transform((text) => text.split(',').map((entry) => /^([^:]*):?(.*)$/s.exec(entry.trim()) ?? []))
  .transform((entries) => entries.map(([, tenant, key]) => ({ tenant, key })))
  .pipe(
    z.array(
      z.object({
        tenant: z.string().regex(/^[\w.-]{1,64}$/, 'use tenant:key, with letters, digits, _ . or - in the tenant'),
        key: secret,
      }),
    ),
  )
  .refine((entries) => new Set(entries.map(({ key }) => key)).size === entries.length, 'a key is given twice');

export const settingsSchema = z.object({
  PORT: count(0, 65535, 3000),
  HOST: z.string().default('127.0.0.1'),
  REDIS_URL: z
    .string()
    .regex(/^rediss?(\+sentinel)?:\/\//, 'must start with redis://, rediss:// or either with +sentinel')
    .optional(),
  COVARIA_REDIS_CA: z.string().optional(),
  COVARIA_ALLOW_EVICTION: z.stringbool().default(false),
  COVARIA_DATA_DIR: z.string().default('.covaria'),
  COVARIA_STORE_ENGINE: z.enum(['redis-server', 'valkey-server', 'wasm']).optional(),
  COVARIA_STORE_MB: count(8, 1e6, 1024),
  COVARIA_WORKERS: count(0, 256, Math.min(availableParallelism(), 8)),
  COVARIA_WORKER_PORT: z.coerce.number().int().min(1).max(65535).optional(),
  COVARIA_THREADS: count(1, 256, 1),
  COVARIA_API_KEYS: apiKeys.default([]),
  COVARIA_ADMIN_KEY: secret.optional(),
  COVARIA_LOG_LEVEL: z.enum(['trace', 'debug', 'info', 'warn', 'error', 'silent']).default('info'),
  COVARIA_RETENTION_SECONDS: positive(7 * 86400),
  COVARIA_MODEL_RETENTION_SECONDS: positive(30 * 86400),
  COVARIA_RATE_LIMIT: count(1, 1e9, 60_000),
  COVARIA_MAX_UNFINISHED_JOBS: count(1, 1e6, 1000),
  COVARIA_JOB_SECONDS: z.coerce
    .number()
    .positive()
    .max(20 * 86400)
    .default(3600),
  COVARIA_JOB_MB: count(16, 1e6, 2048),
  COVARIA_DRAIN_SECONDS: z.coerce.number().min(0).max(3600).default(3),
});

/** The environment's settings, under their own names. docs/operations.md explains each. */
export type Settings = z.output<typeof settingsSchema>;

export { StartupError };

export function readSettings(environment: NodeJS.ProcessEnv = process.env): Settings {
  const parsed = settingsSchema.safeParse(
    Object.fromEntries(Object.entries(environment).filter(([, value]) => value !== '')),
  );
  if (parsed.success) return parsed.data;
  throw new StartupError(parsed.error.issues.map(({ path, message }) => `${String(path[0])}: ${message}`).join('\n'));
}

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

export function requireKeysOffLoopback({ HOST, COVARIA_API_KEYS }: Settings): void {
  if (COVARIA_API_KEYS.length === 0 && !isLoopback(HOST))
    throw new StartupError(
      `HOST=${HOST} would open the API to other machines. Set COVARIA_API_KEYS (tenant:key) first.`,
    );
}
