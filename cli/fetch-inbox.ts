import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Inbox } from '@/lib/client/receiver/inbox';
import { isGone, Received } from '@/lib/client/receiver/received';
import { safeFileName } from '@/lib/core/delivery/safe-paths';
import { errorText } from '@/lib/core/error-text';
import { isHandbackError } from '@/lib/core/errors';
import { printAnswerer } from '@/lib/core/request/answerer';
import { cleanLine } from '@/lib/core/text/line';
import { installedFonts } from '@/lib/server/fonts';
import { writeDurably } from '@/lib/server/system/durable-file';
import { UsageError } from './failure';
import type { FetchOptions } from './fetch-options';
import { saveDelivery } from './save-folder';
import { interruption, megabytes } from './terminal';

/**
 * Accepts or declines the arrivals that the options name, lists those that still await a decision,
 * and saves those that are accepted.
 */
export async function fetchArrivals(
  inbox: Inbox,
  { to, accept = [], decline = [], json }: FetchOptions,
): Promise<void> {
  const signal = interruption();
  const result = {
    waiting: [] as object[],
    saved: [] as object[],
    declined: [] as object[],
    failed: [] as object[],
  };
  const report = (list: keyof typeof result, entry: object, line: string): void => {
    result[list].push(entry);
    if (list === 'failed') console.error(cleanLine(line));
    else if (!json) console.log(cleanLine(line));
  };
  // One sender's broken transfer must not keep the others from being saved.
  const attempt = <T>(reference: string, work: () => Promise<T>): Promise<T | undefined> =>
    work().catch((error: unknown) => {
      if (!isHandbackError(error) || error.code === 'cancelled') throw error;
      const message = errorText(error);
      if (!isGone(error))
        report(
          'failed',
          { case: reference, code: error.code, message },
          `Not saved: ${reference}: ${message}`,
        );
      return undefined;
    });

  const all: Received[] = [];
  for (const arrival of (await inbox.arrivals()).reverse()) {
    const received = await attempt(arrival.case, () => Received.open(inbox, arrival));
    if (received) all.push(received);
  }
  const unknown = [...accept, ...decline].find(
    (id) => id !== 'all' && all.every((one) => one.id !== id),
  );
  if (unknown) throw new UsageError(`No arrival has the id ${unknown}.`);
  const both = accept.find((id) => decline.includes(id));
  if (both) throw new UsageError(`${both} is given with both --accept and --decline.`);

  for (const listed of all)
    await attempt(listed.event.case, async () => {
      const { id, event, request } = listed;
      const names = (ids: string[]): boolean =>
        ids.includes(id) ||
        (ids.includes('all') &&
          listed.status === 'waiting' &&
          ![...accept, ...decline].includes(id));
      const received =
        names(accept) || names(decline) ? await listed.decide(names(accept)) : listed;
      const { person, controller } = request.statement;
      const about = {
        id,
        case: event.case,
        person: { name: person.name, email: person.email },
        company: controller.name,
        answerer: printAnswerer(request.statement),
        sentBy: event.type === 'forwarded' ? 'person' : 'company',
        time: event.time,
        bytes: event.facts.bytes,
      };
      const who = `${id} from ${person.name} <${person.email}>, ${megabytes(event.facts.bytes)} said to be from ${controller.name} (${about.sentBy === 'person' ? 'passed on by the person' : `sent for ${about.answerer}, which the person chose`})`;
      const folder = resolve(to, safeFileName(`${event.time.slice(0, 10)} ${id}`));

      if (received.status === 'waiting') {
        report('waiting', about, `Waiting: ${who}`);
        return;
      }
      const receipt = `${folder} receipt.pdf`;
      if (!existsSync(receipt))
        await writeDurably(receipt, [await received.receipt(installedFonts)]);
      if (received.status === 'declined' && listed.status === 'waiting')
        report('declined', { ...about, receipt }, `Declined: ${who}`);
      if (!received.expiresAt || existsSync(folder)) return;
      const size = await saveDelivery(await received.delivery(), person.name, to, folder, signal);
      report(
        'saved',
        { ...about, ...size, folder, receipt },
        `Saved ${folder} (${megabytes(size.bytes)})`,
      );
    });

  if (json) console.log(JSON.stringify(result));
  else if (result.waiting.length > 0) console.log('Decide with --accept ID or --decline ID.');
  else if (Object.values(result).flat().length === 0) console.log('Nothing new.');
  process.exitCode = result.failed.length > 0 ? 1 : 0;
}
