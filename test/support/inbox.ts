import { Inbox } from '@/lib/client/receiver/inbox';
import { newInboxCode } from '@/lib/core/transfer/inbox';

export const RECEIVER = {
  name: 'Pulsewise Coaching ApS',
  address: 'intake@pulsewise.example',
  purpose: 'To plan your training',
};

export async function newInbox(world, changes = {}, code = newInboxCode()) {
  const content = { ...RECEIVER, categories: ['devices'], language: 'en', ...changes };
  return Inbox.create(world.api, await world.confirmMailbox(content.address), code, content);
}
