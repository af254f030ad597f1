import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { IncomingRequest } from '@/lib/client/company/incoming-request';
import { OwnCase } from '@/lib/client/person/case/own-case';
import { sendRequest, signRequest } from '@/lib/client/person/request/send-request';
import { Vault } from '@/lib/client/person/vault/vault';
import { type AnswerTicket, Api, type MailboxTicket } from '@/lib/client/transport/api';
import type { MailSummary } from '@/lib/core/api/practice';
import { answerLink } from '@/lib/core/keys/link';
import { newId } from '@/lib/core/keys/printed-code';
import { newRecoveryCode, type RecoveryCode } from '@/lib/core/keys/recovery-code';
import { EMPTY_DRAFT, readDraft } from '@/lib/core/request/draft';
import { installedFonts } from '@/lib/server/fonts';
import { packagePath } from '@/lib/server/package-path';

export interface Running {
  readonly origin: string;
  readonly pid: number;
  stop(): Promise<unknown>;
}

/**
 * Starts a server in its own process, and waits for its first output, which means that it is ready.
 */
export async function startProcess(args: string[], env: Record<string, string>): Promise<Running> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');

  const child = spawn(process.execPath, args, {
    env: { ...env, PORT: String(port), NODE_ENV: 'production' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'close');
  await Promise.race([
    once(child.stdout, 'data'),
    exited.then(() => Promise.reject(new Error('A server did not start'))),
  ]);
  child.stdout.resume();
  return {
    origin: `http://localhost:${port}`,
    pid: child.pid ?? NaN,
    stop: () => (child.kill(), exited),
  };
}

/** Starts the production build, in try-out mode. */
export const startSite = (dataDir: string): Promise<Running> =>
  startProcess([packagePath('dist/main.js'), 'serve'], { HANDBACK_DATA_DIR: dataDir });

export async function codeSentTo(origin: string, address: string): Promise<string> {
  const mails = (await (await fetch(`${origin}/practice/mail`)).json()) as MailSummary[];
  const mail = mails.find(({ to, subject }) => to === address && /code/i.test(subject));
  return /^ {4}([\d ]+)$/m.exec(mail?.text ?? '')?.[1] ?? '';
}

export interface OpenCase {
  readonly own: OwnCase;
  readonly recoveryCode: RecoveryCode;
  readonly link: string;
  readonly incoming: IncomingRequest;
  readonly ticket: AnswerTicket;
}

/** Sends a request for a new person, and confirms the company's mailbox so that it can answer. */
export async function openCase(origin: string): Promise<OpenCase> {
  const api = new Api(origin);
  const [email, companyEmail] = [`${newId()}@person.example`, `${newId()}@company.example`];
  await api.call('sendMailboxCode', { body: { address: email } });
  const body = { address: email, code: await codeSentTo(origin, email) };
  const ticket = (await api.call('confirmMailbox', { body })).ticket as MailboxTicket;
  const recoveryCode = newRecoveryCode();
  const vault = await Vault.create(api, ticket, recoveryCode);

  const names = { companyName: 'Example Company', name: 'Erika Mustermann', country: 'DE' };
  const { content, problems } = readDraft({ ...EMPTY_DRAFT, ...names, email, companyEmail });
  if (problems.length > 0) throw new Error('The draft was refused');
  const signed = await signRequest(api, content, { ticket, fonts: installedFonts });
  await sendRequest(vault, signed);

  const { id, linkSecret } = signed.entry;
  const incoming = await IncomingRequest.open(api, id, linkSecret);
  await incoming.sendCode();
  const pass = await incoming.confirm(await codeSentTo(origin, companyEmail));
  const link = answerLink(origin, id, linkSecret);
  return {
    own: new OwnCase(vault, signed.entry),
    recoveryCode,
    link,
    incoming,
    ticket: pass.ticket,
  };
}
