import { expose } from 'comlink';
import { Explorer } from '@/lib/client/explorer';
import { carryErrors } from './worker-errors';

carryErrors();
expose(Explorer);
