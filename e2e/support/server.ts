import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { expect } from '@playwright/test';
import { smtpError, startMailbox } from '@/lib/server/practice/mailbox';
import { startDns } from '@/test/support/dns';
import { freePort, startCalendar } from '@/test/support/services';
import { tempFolder } from '@/test/support/tools';
import { emptyInstance } from './empty-instance';

/** Runs the production build in a child process, which inherits no environment except PATH. */
export function spawnServer(env, command = 'dist/main.js') {
  const child = spawn(process.execPath, [command, 'serve'], {
    env: { PATH: process.env.PATH, ...env },
    stdio: ['pipe', 'pipe', 'pipe', ...('CLOCK_SHIFT' in env ? ['ipc'] : [])],
  });
  const server = { child, output: '', exited: once(child, 'close') };
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (data) => (server.output += data));
  return server;
}

const clockAhead = (CLOCK_SHIFT) => ({
  NODE_OPTIONS: `--import ${new URL('shifted-clock.js', import.meta.url)}`,
  CLOCK_SHIFT,
});
const clockAt = (instant) => instant && clockAhead(Date.parse(instant) - Date.now());

const refusalOf = (address) =>
  address.startsWith('nobody@') ? smtpError(550, '5.1.1 No such mailbox') : null;

/**
 * Starts a server. In `production` mode, the test provides its relay, calendar and DNS server, all
 * on loopback.
 */
export async function startServer(mode, extra, clock, command) {
  const port = await freePort();
  const url = `http://localhost:${port}`;
  const dataDir = tempFolder();
  const mailbox =
    mode === 'production'
      ? await startMailbox({ onRcptTo: ({ address }, _, done) => done(server.refusalOf(address)) })
      : undefined;
  const calendar = mailbox && (await startCalendar());
  const dns = mailbox && (await startDns());
  const env = {
    PORT: port,
    HANDBACK_DATA_DIR: dataDir,
    ...(mailbox && {
      HANDBACK_URL: url,
      SMTP_URL: `smtp://127.0.0.1:${mailbox.relay.port}`,
      OTS_CALENDARS: calendar.url,
      HANDBACK_STAMP_SECONDS: 0,
      HANDBACK_DNS: dns.address,
      HANDBACK_OPERATOR_NAME: 'Example Consumer Association',
      HANDBACK_OPERATOR_ADDRESS: '1 Example Street, Vienna',
      HANDBACK_OPERATOR_EMAIL: 'privacy@operator.example',
      HANDBACK_HOSTING: 'In Austria, by Example Hosting',
    }),
    ...extra,
  };

  let running;
  let earlierOutput = '';
  const mails = async () =>
    mailbox
      ? mailbox.mails
          .map((mail) => ({ ...mail, subject: mail.parsed.subject, text: mail.parsed.text }))
          .reverse()
      : (await fetch(`${url}/practice/mail`)).json();

  const server = {
    url,
    env,
    clockAhead,
    dataDir,
    calendar,
    dns,
    relay: mailbox?.relay,
    mails,
    /** Returns the relay's error for a recipient, or null to accept. A test can replace it. */
    refusalOf,
    logs: () => earlierOutput + running.output,
    async start(more = {}) {
      earlierOutput += running?.output ?? '';
      running = spawnServer({ ...env, ...more }, command);
      const health = () =>
        fetch(`${url}/healthz`).then(
          ({ status }) => status,
          () => running.output,
        );
      await expect.poll(health, { intervals: [100] }).toBe(200);
    },
    /**
     * Sets the server's clock to `instant`, from where it keeps running. A server that was started
     * on the real time has to be restarted for this.
     */
    async moveClock(instant) {
      if (running.child.connected) {
        running.child.send(Date.parse(instant) - Date.now());
        await once(running.child, 'message');
        return;
      }
      await server.stop();
      await server.start(clockAt(instant));
    },
    /**
     * Resets the server for another test. Returns false if it cannot be reused without a restart.
     */
    async reset() {
      if (!mailbox || running !== firstRun || running.child.killed) return false;
      if (!(await emptyInstance(dataDir))) return false;
      Object.assign(server, { refusalOf });
      mailbox.mails.length = calendar.calls.length = 0;
      calendar.down = false;
      for (const name of Object.keys(dns.zone)) Reflect.deleteProperty(dns.zone, name);
      running.output = '';
      return true;
    },
    async stop(signal = 'SIGTERM') {
      running.child.kill(signal);
      return running.exited;
    },
    /** Waits for the newest mail to an address whose subject matches. */
    async mail(to, subject) {
      const find = async () =>
        (await mails()).find((mail) => mail.to === to && subject.test(mail.subject));
      await expect
        .poll(find, { intervals: [100], message: `a mail to ${to} about ${subject}` })
        .toBeDefined();
      return find();
    },
    async close() {
      await server.stop();
      await mailbox?.close();
      calendar?.close();
      dns?.close();
      rmSync(dataDir, { recursive: true });
    },
  };
  await server.start(clockAt(clock));
  const firstRun = running;
  return server;
}
