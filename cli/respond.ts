import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { GivenAnswer, IncomingRequest } from '@/lib/client/company/incoming-request';
import { buildReceipt, listApart } from '@/lib/client/company/receipt';
import { identityOf } from '@/lib/client/company/requester-identity';
import { Upload } from '@/lib/client/company/upload';
import { totalBytes } from '@/lib/core/delivery/manifest';
import { errorText } from '@/lib/core/error-text';
import { ensure } from '@/lib/core/errors';
import { MAX_MESSAGE_BYTES } from '@/lib/core/events/message';
import { ANSWER_TYPES, type AnswerType } from '@/lib/core/events/types';
import { newAccountCode } from '@/lib/core/identity/account-check';
import { printCode } from '@/lib/core/keys/printed-code';
import { only } from '@/lib/core/pdf/layout';
import type { LegalReading } from '@/lib/core/tags/tags';
import { decodeTextFile } from '@/lib/core/text/decode';
import { isTransfer } from '@/lib/core/transfer/transfer';
import { isTrusted, joinTrust } from '@/lib/core/verify/trust';
import { installedFonts } from '@/lib/server/fonts';
import { writeDurably } from '@/lib/server/system/durable-file';
import { givenToken, withTicket, withUploadPass } from './answer-ticket';
import { UsageError } from './failure';
import { localFiles } from './local-files';
import { openRequest } from './open-request';
import { ensureFolder, readFile, readTrustFile } from './read-file';
import { state } from './state';
import { interruption, megabytes, progressLine } from './terminal';

export interface RespondOptions {
  readonly answer?: string;
  readonly text?: string;
  readonly textFile?: string;
  readonly receipts: string;
  readonly trust?: string[];
  readonly tokenFile?: string;
  readonly delegate?: boolean;
  readonly portableOnly?: boolean;
  readonly reading?: LegalReading;
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

type Plan = { type: AnswerType; text: string } | { type: 'delivered' } | { type: 'delegated' };

export async function respond(
  link: string,
  paths: string[],
  options: RespondOptions,
): Promise<void> {
  const plan = await planOf(paths, options);
  const trusted = await Promise.all((options.trust ?? []).map(readTrustFile));
  const incoming = await openRequest(link);
  const { statement } = incoming.request;
  ensure(
    trusted.length === 0 || (await isTrusted(incoming.instance.key, joinTrust(...trusted))),
    'instance-untrusted',
  );

  const token = await givenToken(incoming, options.tokenFile);

  const { checks } = await identityOf(incoming, incoming.record);
  const { person, identifiers, scope, formats, practice, receiver } = statement;
  const shared = incoming.deliveryKeys.length > 1;
  const request = {
    case: statement.case,
    practice,
    person,
    identifiers,
    scope,
    formats,
    receiver,
    checks,
    lastDay: incoming.record.state.deadline?.lastDay,
  };
  const lines = [
    `${practice ? 'Practice request' : 'Request'} ${statement.case} from ${person.name}, whose mailbox ${person.email} is confirmed.`,
    ...identifiers.map(({ label, value }) => `  ${label}, as stated: ${value}`),
    ...checks.map(({ status, detail }) => `  ${status}: ${detail}`),
    ...(receiver && shared
      ? [`  Data also goes to the receiver that they name: ${receiver.name} <${receiver.address}>`]
      : []),
    ...only(
      incoming.receiverGone,
      'The receiver that they name has no inbox here any more, so data goes to them alone.',
    ),
  ];
  const print = (result: object, ...text: string[]): void =>
    console.log(
      options.json ? JSON.stringify({ request, ...result }) : [...lines, ...text].join('\n'),
    );

  const named = localFiles(paths, incoming.instance.limits.deliveryFiles);
  const { files, leftOut } = options.portableOnly
    ? await (await import('./portable')).portablePart(named, options.reading ?? 'wide', shared)
    : { files: named, leftOut: undefined };
  if (leftOut)
    for (const line of leftOut.map((await import('./inspect')).leftOutLine)) lines.push(line);
  // Reading the files may have taken a minute, during which the server may have closed an idle
  // connection. Yield to the event loop, so that Node notices before it reuses the connection.
  await setTimeout(10);
  const size = { files: files.length, bytes: totalBytes(files), leftOut };
  const amount = `${size.files} ${size.files === 1 ? 'file' : 'files'} (${megabytes(size.bytes)})`;
  if (options.dryRun) {
    const { findings = [] } =
      files.length > 0 ? await (await import('./inspect')).survey(files, scope.categories) : {};
    print(
      { ...size, findings },
      ...findings.map(({ message }) => `Advice: ${message}`),
      `Nothing was sent${files.length > 0 ? ` of the ${amount}` : ''}.`,
    );
    return;
  }
  if (plan.type === 'delivered' || plan.type === 'delegated')
    ensure(!checks.some(({ status }) => status === 'fail'), 'identity-failed');
  if (plan.type === 'delegated') {
    const made = await withTicket(incoming, token, (ticket) => incoming.delegate(ticket));
    print({ uploadToken: made }, `Upload token, until ${made.expiresAt}:`, made.token);
    return;
  }
  // Check the receipts folder before anything is sent, because only this run can make the full
  // receipt.
  await ensureFolder(options.receipts);

  if (plan.type === 'delivered') {
    const upload = new Upload(incoming, files, { journal: state(incoming.caseId) });
    const given = await withUploadPass(incoming, token, (pass) =>
      upload.run(pass, { ...progressLine(), signal: interruption() }),
    );
    const receipt = await saveReceipt(incoming, given, options.receipts);
    await upload.forget();
    ensure(!upload.changedSince, 'delivered-earlier');
    const transferred =
      shared || incoming.receiverGone
        ? (await incoming.refresh()).chain.events.some(
            (event) => event.seq === given.seq && isTransfer(event),
          )
        : undefined;
    print(
      { answer: plan.type, ...size, transferred, receipt },
      `Delivered ${amount}.`,
      ...only(
        transferred === false,
        'The receiver has no inbox here any more, so only the requester got it.',
      ),
      `Receipt: ${receipt}`,
    );
    return;
  }
  const code = plan.type === 'account-asked' ? newAccountCode() : undefined;
  const given = await withTicket(
    incoming,
    token,
    await incoming.prepareAnswer(plan.type, plan.text, code),
  );
  // An account code exists only in this process, so it must be printed even if the receipt fails.
  const receipt = await saveReceipt(incoming, given, options.receipts).catch(() => undefined);
  const accountCode = code && printCode(code);
  print(
    { answer: plan.type, accountCode, receipt },
    'The answer is recorded.',
    ...only(
      accountCode,
      `Send this code to your customer, through a channel from your own records: ${accountCode ?? ''}`,
    ),
    ...only(receipt, `Receipt: ${receipt ?? ''}`),
  );
  if (!receipt) console.error(errorText({ code: 'receipt-failed', details: {} }));
}

async function planOf(
  paths: readonly string[],
  { answer, text, textFile, delegate, dryRun, portableOnly, reading }: RespondOptions,
): Promise<Plan> {
  if (reading && !portableOnly) throw new UsageError('--reading goes with --portable-only.');
  if (portableOnly && paths.length === 0)
    throw new UsageError('--portable-only goes with files or folders.');
  if (delegate) {
    if (paths.length > 0) throw new UsageError('Give either files or --delegate.');
    return { type: 'delegated' };
  }
  if (answer === undefined) {
    if ((text ?? textFile) !== undefined) throw new UsageError('A text goes with --answer.');
    if (paths.length === 0 && !dryRun)
      throw new UsageError(
        'Name the files or folders to send, or give another answer with --answer.',
      );
    return { type: 'delivered' };
  }
  const type = ANSWER_TYPES.find((known) => known === answer);
  if (!type) throw new UsageError(`--answer takes one of: ${ANSWER_TYPES.join(', ')}.`);
  if (paths.length > 0)
    throw new UsageError('Give either files or --answer. Run the command twice for both.');
  if (textFile === undefined) return { type, text: text ?? '' };
  const saved = decodeTextFile(await readFile(textFile, 4 * MAX_MESSAGE_BYTES));
  if (saved.includes('\ufffd'))
    throw new UsageError(`${textFile} is not text in UTF-8 or UTF-16. Save it as UTF-8.`);
  return { type, text: saved };
}

async function saveReceipt(
  incoming: IncomingRequest,
  given: GivenAnswer,
  folder: string,
): Promise<string> {
  const path = resolve(folder, `receipt-${incoming.caseId}-${given.seq}.pdf`);
  const list = listApart(given);
  if (list) await writeDurably(path.replace(/\.pdf$/, '-files.bin'), [list]);
  if (!existsSync(path))
    await writeDurably(path, [await buildReceipt(incoming, given, installedFonts)]);
  return path;
}
