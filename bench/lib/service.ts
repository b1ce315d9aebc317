import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { startService, type Environment, type Service } from '../../harness/processes.js';

/** Runs a measurement against a service of its own, on loopback. */
export async function withService<Result>(
  environment: Environment,
  work: (service: Service) => Promise<Result>,
): Promise<Result> {
  const service = await startService({ COVARIA_LOG_LEVEL: 'info', ...environment });
  try {
    return await work(service);
  } finally {
    await service.stop();
  }
}

/** Holds a process and all its threads to one core. Linux only. */
export function pinToCore(pid: number, core: number): void {
  execFileSync('taskset', ['--all-tasks', '--pid', '--cpu-list', String(core), String(pid)]);
}

/** A process's resident memory now (`VmRSS`) or at its peak (`VmHWM`). Linux only. */
export function megabytesOf(pid: number, field: 'VmRSS' | 'VmHWM'): number {
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024;
}

/** The CPU time that a process has used. Linux only. */
export function cpuSecondsOf(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
    .replace(/^.*\) /, '')
    .split(' ');
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

export async function secondsFor(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}
