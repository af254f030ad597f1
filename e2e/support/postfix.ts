import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '@/test/support/services';
import { tempFolder, writeFolder } from '@/test/support/tools';

const POSTFIX = '/usr/sbin/postfix';

/** Runs a command as root, which Postfix's master process requires. */
const asRoot = (...command) => {
  const [program, ...args] = process.getuid() === 0 ? command : ['sudo', '-n', ...command];
  return execFileSync(program, args, { stdio: 'ignore' });
};

export function lacksPostfix() {
  try {
    asRoot('test', '-x', POSTFIX);
    return false;
  } catch (error) {
    if (process.env.HANDBACK_TEST_ALL_TOOLS) throw error;
    return true;
  }
}

const SERVICES = [
  'cleanup',
  'bounce',
  'defer bounce',
  'trace bounce',
  'rewrite trivial-rewrite',
  'proxymap',
  'smtp',
  'lmtp',
  'error',
  'retry error',
  'scache',
  'anvil',
];

/**
 * Starts a separate Postfix on loopback, which makes no DNS lookups. It delivers mail for
 * `returnDomain` to `lmtpPort`, and all other mail to `smtpPort`.
 */
export async function startPostfix({ smtpPort, lmtpPort, returnDomain }) {
  const [folder, port] = [tempFolder(), await freePort()];
  chmodSync(folder, 0o755);
  const settings = {
    compatibility_level: '3.6',
    queue_directory: `${folder}/queue`,
    data_directory: `${folder}/data`,
    maillog_file: `${folder}/log`,
    maillog_file_prefixes: folder,
    myhostname: 'relay.example',
    mydestination: '',
    alias_maps: '',
    mynetworks: '127.0.0.0/8',
    inet_interfaces: '127.0.0.1',
    inet_protocols: 'ipv4',
    smtpd_peername_lookup: 'no',
    smtp_dns_support_level: 'disabled',
    relayhost: `[127.0.0.1]:${smtpPort}`,
    transport_maps: `inline:{ ${returnDomain}=lmtp:inet:127.0.0.1:${lmtpPort} }`,
  };
  writeFolder(folder, {
    'queue/.keep': '',
    'etc/main.cf': Object.entries(settings)
      .map(([name, value]) => `${name} = ${value}\n`)
      .join(''),
    'etc/master.cf': [
      `127.0.0.1:${port} inet n - n - - smtpd`,
      'qmgr unix n - n 300 1 qmgr',
      'postlog unix-dgram n - n - 1 postlogd',
      ...SERVICES.map((entry) => entry.split(' ')).map(
        ([name, program = name]) =>
          `${name} unix ${name === 'cleanup' ? 'n' : '-'} - n - 0 ${program}`,
      ),
      '',
    ].join('\n'),
  });
  const postfix = (command) => asRoot(POSTFIX, '-c', join(folder, 'etc'), command);
  asRoot('chown', '-R', 'root', folder);
  try {
    postfix('start');
  } catch (cause) {
    const log = join(folder, 'log');
    throw new Error(existsSync(log) ? readFileSync(log, 'utf8') : 'Postfix did not start', {
      cause,
    });
  }
  return {
    url: `smtp://127.0.0.1:${port}`,
    close() {
      postfix('stop');
      asRoot('rm', '-rf', folder);
    },
  };
}
