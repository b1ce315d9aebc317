import { createHash, timingSafeEqual } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import { naming, say } from '../core/advice.js';
import { codedError, type CovariaError } from '../core/errors.js';
import { isLoopback, type Settings } from '../service/settings.js';
import { DEFAULT_TENANT } from '../store/keys.js';
import { sendProblem } from './errors.js';
import type { App } from './services.js';

const NEEDS_KEY = say`Send a valid API key as ${naming('Authorization', [], '"Authorization: Bearer KEY"')}.`;

const digest = (key: string): Buffer => createHash('sha256').update(key).digest();

/** A bearer token, or the password of basic authentication, which is how a browser asks for one. */
function presentedKey({ headers }: FastifyRequest): Buffer {
  const [, scheme = '', credentials = ''] = /^(bearer|basic) +(\S+)$/i.exec(headers.authorization ?? '') ?? [];
  const basic = scheme.toLowerCase() === 'basic';
  return digest(
    basic
      ? Buffer.from(credentials, 'base64')
          .toString()
          .replace(/^[^:]*:/, '')
      : credentials,
  );
}

/** A web page elsewhere must not use the visitor's browser to reach a service that trusts whoever can reach it. */
function refuseOtherSites({ headers: { origin, host } }: FastifyRequest): void {
  if (origin !== undefined && origin.replace(/^https?:\/\//, '') !== host)
    throw codedError('foreign-origin', 'Pages of other origins may not call this service.');
}

function refuseOtherHosts({ headers: { host = '' } }: FastifyRequest): void {
  if (!isLoopback(host.replace(/:\d+$/, '')))
    throw codedError('foreign-host', 'Without API keys, the Host header must be localhost or a loopback address.');
}

/** Who may call a route. It goes by the route that matched, so no spelling of a URL gets round it. */
function accessOf({ routeOptions: { config, url = '' } }: FastifyRequest): 'public' | 'tenant' | 'admin' {
  return config?.access ?? (url.startsWith('/v1/') ? 'tenant' : url.startsWith('/admin') ? 'admin' : 'public');
}

/** Decides who is calling, before the body is read. */
export function guardAccess(app: App, { COVARIA_API_KEYS, COVARIA_ADMIN_KEY }: Settings): void {
  const tenants = COVARIA_API_KEYS.map(({ tenant, key }) => ({ tenant, digest: digest(key) }));
  const admin = COVARIA_ADMIN_KEY && digest(COVARIA_ADMIN_KEY);
  const open = tenants.length === 0;
  const admit = (request: FastifyRequest): void => {
    const access = accessOf(request);
    if (open) refuseOtherHosts(request);
    if (open || access === 'admin') refuseOtherSites(request);
    if (access === 'admin' && !(admin && timingSafeEqual(admin, presentedKey(request))))
      throw codedError('unauthorized', 'This needs the key that COVARIA_ADMIN_KEY sets.');
    if (access !== 'tenant' || open) return;
    const presented = presentedKey(request);
    // Every key is compared, so the time taken tells nothing.
    const [match] = tenants.filter((entry) => timingSafeEqual(entry.digest, presented));
    if (!match) throw codedError('unauthorized', NEEDS_KEY);
    request.tenant = match.tenant;
  };
  app.decorateRequest('tenant', DEFAULT_TENANT);
  app.addHook('onRequest', (request, reply, done) => {
    try {
      admit(request);
    } catch (error) {
      // Answered here, because the queue board has an error handler of its own.
      reply.header('www-authenticate', accessOf(request) === 'admin' ? 'Basic realm="Covaria"' : 'Bearer');
      return void sendProblem(error as CovariaError, request, reply);
    }
    done();
  });
}
