import type { App } from '../services.js';

export async function consoleRoutes(_app: App): Promise<void> {}
