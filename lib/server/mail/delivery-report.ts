import PostalMime from 'postal-mime';
import type { MailAction } from '@/lib/core/events/types';
import { readAddress } from '@/lib/core/text/address';

const ACTIONS: Partial<Record<string, MailAction>> = {
  failed: 'failed',
  delayed: 'delayed',
  delivered: 'delivered',
  expanded: 'delivered',
  relayed: 'relayed',
};

/** If a report covers several recipients, its result is the first of these that occurs in it. */
const PRECEDENCE: MailAction[] = ['failed', 'delivered', 'forward-failed', 'relayed', 'delayed'];

/**
 * Classifies a mail that arrived at a return path. It reads an RFC 3464 delivery report or, failing
 * that, the `X-Failed-Recipients` header that Exim and Gmail set. A failure at an address other
 * than the original recipient is `forward-failed`.
 */
export async function readReport(
  mail: Uint8Array,
  isRecipient: (address: string) => boolean,
): Promise<MailAction> {
  const parsed = await PostalMime.parse(mail).catch(() => undefined);
  const status = parsed?.attachments.find(({ mimeType }) =>
    /^message\/(global-)?delivery-status$/.test(mimeType),
  );
  const groups = new TextDecoder()
    .decode(status?.content as ArrayBuffer | undefined)
    .replace(/\r?\n[ \t]+(?=\S)/g, ' ')
    .split(/\r?\n\s*\n/);
  const failed =
    parsed?.headers.find(({ key }) => key === 'x-failed-recipients')?.value.split(',') ?? [];
  const outcomes = status
    ? groups.map((group) => ({
        action: ACTIONS[/^action:\s*(\w+)/im.exec(group)?.[1]?.toLowerCase() ?? ''],
        recipient: /^final-recipient:[^;\n]*;(.*)/im.exec(group)?.[1] ?? '',
      }))
    : failed.map((recipient) => ({ action: 'failed' as const, recipient }));

  const found = outcomes.map(({ action, recipient }) =>
    action === 'failed' && !isRecipient(readAddress(recipient) ?? '') ? 'forward-failed' : action,
  );
  return PRECEDENCE.find((action) => found.includes(action)) ?? 'other';
}
