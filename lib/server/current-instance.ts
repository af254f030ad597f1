import type { Instance } from './instance';

// `handback serve` opens the instance and then starts Next.js in the same process. The two are
// bundled separately and have no module in common, so the instance is passed in a global variable.
const shared = globalThis as { handbackInstance?: Instance };

export function setCurrentInstance(instance: Instance): void {
  shared.handbackInstance = instance;
}

export function currentInstance(): Instance {
  if (!shared.handbackInstance)
    throw new Error('Start Handback with `npm start`, `npm run dev` or `handback serve`');
  return shared.handbackInstance;
}

export const handleRoute = (request: Request): Promise<Response> =>
  currentInstance().handle(request);
