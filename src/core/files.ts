import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);
const root = dirname(require.resolve('#package'));

export const RELEASE = (require('#package') as { version: string }).version;

/** A file that ships with the package, found alike from the sources and from the build. */
export function packageFile(path: string): string {
  return join(root, path);
}
