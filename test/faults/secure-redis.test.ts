import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { call, runJob } from '../../harness/http.js';
import { CLI, eventually, Launched, scratchFolder, startService } from '../../harness/processes.js';
import { freePort } from '../../src/store/embedded/access.js';
import { client, startRedis } from '../support/redis.js';
import { tinyFit } from '../support/service.js';

describe.runIf(process.env.COVARIA_FAULTS === 'whole')('an outside Redis', () => {
  it('works over TLS with a password, and only with a certificate that is trusted', async () => {
    const [key, certificate] = ['key.pem', 'certificate.pem'].map((name) => join(scratchFolder(), name));
    const subject = ['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1'];
    execFileSync(
      'openssl',
      ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', key, '-out', certificate, ...subject],
      { stdio: 'ignore' },
    );
    const port = await freePort();
    startRedis([
      'port 0',
      `tls-port ${port}`,
      `tls-cert-file ${certificate}`,
      `tls-key-file ${key}`,
      'tls-auth-clients no',
      'requirepass p@ss',
    ]);
    const REDIS_URL = `rediss://:p%40ss@127.0.0.1:${port}/2`;
    const service = await startService({ REDIS_URL, COVARIA_REDIS_CA: certificate });
    onTestFinished(() => service.stop());
    expect(await runJob(service.url, tinyFit)).toMatchObject({ rows: 3 });

    const doubter = new Launched([CLI, 'worker'], { REDIS_URL });
    onTestFinished(() => doubter.stop());
    await doubter.waitFor(/self.signed certificate/);
  });

  it('follows Sentinel through a failover', async () => {
    const [primaryPort, replicaPort, sentinelPort] = [await freePort(), await freePort(), await freePort()];
    const secured = ['requirepass pw', 'masterauth pw', 'repl-diskless-sync-delay 0'];
    const primary = startRedis([`port ${primaryPort}`, ...secured]);
    startRedis([`port ${replicaPort}`, `replicaof 127.0.0.1 ${primaryPort}`, ...secured]);
    const [direct, replica] = [primaryPort, replicaPort].map((port) => client({ port, password: 'pw' }));
    await eventually(async () => (await direct.info('replication')).includes('state=online'));
    const watch = [
      `monitor main 127.0.0.1 ${primaryPort} 1`,
      'auth-pass main pw',
      'down-after-milliseconds main 1000',
      'failover-timeout main 3000',
    ];
    startRedis([`port ${sentinelPort}`, ...watch.map((line) => `sentinel ${line}`)], '--sentinel');

    const service = await startService({ REDIS_URL: `redis+sentinel://:pw@127.0.0.1:${sentinelPort}/main` });
    onTestFinished(() => service.stop());
    const { modelId } = await runJob<{ modelId: string }>(service.url, tinyFit);
    await eventually(() => replica.exists(`covaria:tenant:default:model:${modelId}`));
    primary.kill('SIGKILL');
    await eventually(async () => (await replica.info('replication')).includes('role:master'));
    await eventually(async () => (await fetch(`${service.url}/readyz`)).ok);
    expect(await call(`${service.url}/v1/models/${modelId}`)).toMatchObject({ version: 1 });
    expect(await runJob(service.url, tinyFit)).toMatchObject({ rows: 3 });
    expect(service.supervisor.lines.join()).not.toContain('child died');
  });
});
