import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import type { Logger } from 'pino';
import { StartupError } from '../core/errors.js';
import { packageFile } from '../core/files.js';
import { SUPERVISED } from './lifetime.js';

/** One of our own scripts as a child process, started again whenever it dies. It ends when this process does. */
export class Child {
  private process: ChildProcess | undefined;
  private restart: NodeJS.Timeout | undefined;
  private stopping: boolean = false;
  private failures: number = 0;

  constructor(
    private readonly role: string,
    private readonly command: string[],
    /** Read at each start. */
    private readonly environment: NodeJS.ProcessEnv,
    private readonly log: Logger,
  ) {}

  /** Resolves with the address that the child announces. Rejects if it ends before its first announcement. */
  start(): Promise<string> {
    return new Promise((resolve, reject) => {
      let served = false;
      const launch = (): void => {
        const [script, ...args] = this.command;
        // Not detached: Linux shares the cores equally among detached processes, whatever their threads' priorities.
        this.process = fork(packageFile(script), args, {
          env: { ...this.environment, [SUPERVISED]: '1' },
          execArgv: [],
        });
        this.process.once('message', ({ address }: { address: string }) => {
          served = true;
          this.failures = 0;
          this.log.info({ role: this.role, childPid: this.process?.pid }, 'child started');
          resolve(address);
        });
        this.process.once('exit', (code, signal) => {
          if (!served) reject(new StartupError(`The ${this.role} could not start.`));
          if (!served || this.stopping) return;
          this.log.warn({ role: this.role, code, signal }, 'child died; starting it again');
          this.restart = setTimeout(launch, Math.min(5000, 100 * 2 ** this.failures++));
        });
      };
      launch();
    });
  }

  async stop(patienceMs: number): Promise<void> {
    this.stopping = true;
    clearTimeout(this.restart);
    const child = this.process;
    if (!child || child.exitCode !== null || child.signalCode !== null) return;
    const deadline = setTimeout(() => child.kill('SIGKILL'), patienceMs);
    const exited = once(child, 'exit');
    if (child.connected) child.disconnect();
    await exited;
    clearTimeout(deadline);
  }
}
