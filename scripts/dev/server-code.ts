// What `npm run dev` needs from lib/server. This file is bundled and loaded again after each edit.
export { readConfig, SetupError } from '@/lib/server/config';
export { setCurrentInstance } from '@/lib/server/current-instance';
export { beforeNext } from '@/lib/server/http/before-next';
export { openInstance } from '@/lib/server/instance';
