import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { paceMeter } from '@/lib/client/transport/pace';
import type { Watcher } from '@/lib/core/delivery/watcher';
import { HandbackError } from '@/lib/core/errors';

// All of this goes to stderr, so that `--json` stays clean.

/** Does not show what is typed. Gives nothing where there is no terminal to ask at. */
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

/** Ctrl-C, or a service manager, ends the work in order. A second signal ends the process. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.once(signal, () => controller.abort());
  return controller.signal;
}

export const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;

/** One line that is redrawn at a terminal. Elsewhere, only a lost connection is reported. */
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
