import { expose } from 'comlink';
import { Explorer } from '@/lib/client/shared/explorer';
import { carryErrors } from './worker-errors';

carryErrors();
expose(Explorer);
