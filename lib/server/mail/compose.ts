import { randomUUID } from 'node:crypto';
import { createTransport } from 'nodemailer';
import { encodeWord } from 'nodemailer/lib/mime-funcs';
import type { Language } from '@/lib/core/text/language';
import type { Context } from '../context';
import { asHtml, asText, type Paragraph } from './layout';
import type { SignedMail } from './smtp';

export interface MailContent {
  readonly to: string;
  readonly replyTo?: string;
  readonly language: Language;
  readonly subject: string;
  readonly body: readonly Paragraph[];
  readonly attachments?: readonly {
    filename: string;
    contentType: string;
    content: Uint8Array | string;
  }[];
}

/**
 * Builds a mail and signs it with DKIM. This is done once, and every retry sends the same bytes.
 */
export async function signMail(
  { config, keys, now }: Context,
  message: MailContent,
): Promise<SignedMail> {
  const { domainName, keySelector, privateKey } = keys.dkim;
  const builder = createTransport({
    streamTransport: true,
    buffer: true,
    // With any other line ending, the bytes on the wire would differ from those in the evidence.
    newline: 'windows',
    dkim: { domainName, keySelector, privateKey },
    disableFileAccess: true,
    disableUrlAccess: true,
  });
  const built = await builder.sendMail({
    from: { name: 'Handback', address: config.mailFrom },
    to: { name: '', address: message.to },
    replyTo: message.replyTo && { name: '', address: message.replyTo },
    subject: literal(message.subject),
    date: now(),
    messageId: `<${randomUUID()}@${domainName}>`,
    // A mail with a reply address, such as the request, is a person's letter. It is not marked as
    // automatic, because that would suppress the company's automatic reply.
    headers: message.replyTo ? {} : { 'Auto-Submitted': 'auto-generated' },
    text: asText(message.body),
    html: asHtml(message.body, message.language),
    attachments: message.attachments?.map((file) => ({
      ...file,
      content: Buffer.from(file.content),
      contentTransferEncoding: 'base64',
    })),
  });
  return { from: config.mailFrom, to: message.to, raw: new Uint8Array(built.message as Buffer) };
}

/**
 * Encodes header text that looks like a MIME encoded word. A mail program would otherwise decode
 * such a name, and show something other than what was typed.
 */
const literal = (text: string): string => (text.includes('=?') ? encodeWord(text, 'B', 52) : text);
