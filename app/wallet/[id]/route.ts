import { handleRoute } from '@/lib/server/current-instance';

export const dynamic = 'force-dynamic';

export { handleRoute as GET, handleRoute as POST, handleRoute as PUT };
