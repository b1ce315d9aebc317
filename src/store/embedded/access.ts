// How to reach the private store: the details kept in its folder, and single commands to it.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { requireFormat } from '../../core/encoding.js';

export type Engine = 'redis-server' | 'valkey-server' | 'wasm';

export interface StoreAccess {
  format: number;
  engine: Engine;
  port: number;
  password: string;
}

export const accessFile = (directory: string): string => join(directory, 'store.json');

export function readAccess(directory: string): StoreAccess {
  const access = JSON.parse(readFileSync(accessFile(directory), 'utf8')) as StoreAccess;
  requireFormat(access.format);
  return access;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Sends one command on a connection of its own. Resolves with whether the store accepted it. */
export async function tryCommand({ port, password }: StoreAccess, command: string): Promise<boolean> {
  const options = {
    host: '127.0.0.1',
    port,
    password,
    lazyConnect: true,
    enableReadyCheck: false,
    retryStrategy: null,
  };
  const client = new Redis({ ...options, commandTimeout: 10_000 }).on('error', () => undefined);
  try {
    await client.connect();
    await client.call(command);
    return true;
  } catch {
    return false;
  } finally {
    client.disconnect();
  }
}

/** A server outlives its launcher's kill -9. Only our own knows the password, so no other can be stopped this way. */
export async function stopLeftover(access: StoreAccess): Promise<void> {
  if (access.engine !== 'wasm') await tryCommand(access, 'SHUTDOWN');
}
