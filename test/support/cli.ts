import { execFile } from 'node:child_process';

/** Runs the `handback` command as a user would. */
export const handback = (args, env = {}) =>
  new Promise((resolve) => {
    execFile(
      process.execPath,
      ['scripts/handback.js', ...args],
      { env: { PATH: process.env.PATH, ...env } },
      (error, stdout, stderr) =>
        resolve({
          status: error?.code ?? 0,
          stdout,
          stderr,
          json: args.includes('--json') && stdout ? JSON.parse(stdout) : undefined,
        }),
    );
  });
