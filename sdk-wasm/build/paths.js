import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const SDK = fileURLToPath(new URL('..', import.meta.url));
export const DIST = join(SDK, 'dist');
export const TARGET = join(SDK, 'target');
