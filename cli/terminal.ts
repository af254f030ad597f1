import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import type { Watcher } from '@/lib/client/upload';
import { HandbackError } from '@/lib/core/errors';
import { SECOND } from '@/lib/core/time';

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

/** One line that is redrawn, at a terminal only. */
export function progressLine(): Watcher['onProgress'] {
  if (!process.stderr.isTTY) return undefined;
  let start: { time: number; done: number } | undefined;
  let drawnAt = 0;
  return (done, total) => {
    const time = performance.now();
    start ??= { time, done };
    if (done < total && time - drawnAt < SECOND / 4) return;
    drawnAt = time;
    const speed = ((done - start.done) * SECOND) / (time - start.time);
    const pace =
      speed > 0 ? `, ${megabytes(speed)}/s, ${Math.ceil((total - done) / speed)} s left` : '';
    process.stderr.write(
      `\r\x1b[K${done < total ? `${megabytes(done)} of ${megabytes(total)}${pace}` : ''}`,
    );
  };
}
