import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const root = dirname(createRequire(import.meta.url).resolve('#package'));

/** A file that ships with the package, found alike from the sources and from the build. */
export function packageFile(path: string): string {
  return join(root, path);
}
