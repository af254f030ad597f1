import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { paceMeter } from '@/lib/client/transport/pace';
import type { Watcher } from '@/lib/core/delivery/watcher';
import { HandbackError } from '@/lib/core/errors';

// Prompts and progress go to stderr, so that the output of `--json` stays clean.

/** Prompts for a secret without echoing it. Returns undefined if stdin is not a terminal. */
export async function askSecret(question: string): Promise<string | undefined> {
  if (!process.stdin.isTTY) return undefined;
  const output = new Writable({ write: (_chunk, _encoding, done) => done() });
  const prompt = createInterface({ input: process.stdin, output, terminal: true });
  const closed = new Promise<never>((_, reject) =>
    prompt.once('close', () => reject(new HandbackError('cancelled'))),
  );
  process.stderr.write(`${question} `);
  try {
    return await Promise.race([prompt.question(''), closed]);
  } finally {
    prompt.close();
    process.stderr.write('\n');
  }
}

/**
 * Returns a signal that aborts on Ctrl-C, or when a service manager stops the process, so that the
 * work can end cleanly. Sending the same signal again ends the process at once.
 */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.once(signal, () => controller.abort());
  return controller.signal;
}

export const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;

/**
 * Shows progress on one line that is redrawn. If stderr is not a terminal, it reports only a lost
 * connection.
 */
export const progressLine = (): Watcher =>
  paceMeter(({ done, total, speed, secondsLeft = 0, stalled }) => {
    const lost = 'The connection is lost. Trying again for up to ten minutes.';
    if (!process.stderr.isTTY) {
      if (stalled) console.error(lost);
      return;
    }
    const pace = speed ? `, ${megabytes(speed)}/s, ${secondsLeft} s left` : '';
    const line = done < total ? `${megabytes(done)} of ${megabytes(total)}${pace}` : '';
    process.stderr.write(`\r\x1b[K${stalled ? lost : line}`);
  });
