import { expect, it, onTestFinished } from 'vitest';
import { ThreadPool } from '../../src/threads/pool.js';

it('loads a thread’s script by import, so that ending the thread meanwhile cannot abort the process', async () => {
  const pool = new ThreadPool<{ stack(input: null): string }>('test/support/loading-stack.js', { warm: 1, most: 1 });
  onTestFinished(() => pool.close());
  const stack = await pool.run('stack', null);
  expect(stack).toContain('ModuleJob.run');
  expect(stack).not.toContain('cjs/loader');
});
