// What `npm run dev` needs from lib/server. This file is bundled and loaded again after each edit.
export { setCurrentInstance } from '@/lib/server/current-instance';
export { beforeNext } from '@/lib/server/http/before-next';
export { openInstance } from '@/lib/server/instance';
export { readConfig } from '@/lib/server/settings/config';
export { SetupError } from '@/lib/server/settings/reader';
