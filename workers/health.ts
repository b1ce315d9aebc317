import { once } from 'node:events';
import { createServer } from 'node:http';
import { StartupError } from '../src/core/errors.js';

/**
 * Answers `/healthz` while the process is alive, and `/readyz` while `trouble` names none. Resolves once it listens,
 * with a function that stops it.
 */
export async function serveHealth(host: string, port: number, trouble: () => string | undefined): Promise<() => void> {
  const server = createServer(({ url = '' }, response) => {
    const [path] = url.split('?');
    if (path !== '/healthz' && path !== '/readyz') return void response.writeHead(404).end();
    const detail = path === '/readyz' ? trouble() : undefined;
    response.writeHead(detail ? 503 : 200, { 'content-type': 'application/json' });
    response.end(JSON.stringify({ status: detail ? 'unavailable' : 'ok', detail }));
  }).listen(port, host);
  await once(server, 'listening').catch(({ message }: Error) => {
    throw new StartupError(`Cannot listen on ${host}:${port} (${message}). Set COVARIA_WORKER_PORT or HOST.`);
  });
  return () => void server.close();
}
