import { Command, CommanderError, Option } from 'commander';
import manifest from '@/package.json' with { type: 'json' };
import type { DeadlineOptions } from './deadline';
import type { DirectoryOptions } from './directory';
import { printFailure, reportRefusal } from './failure';
import type { FetchOptions } from './fetch-options';
import type { InspectOptions } from './inspect';
import { addOperatorCommands } from './operator-commands';
import type { RespondOptions } from './respond';
import type { TrustOptions } from './trust';
import type { VerifyOptions } from './verify';

const WRONG_USE = 2;

const program = new Command('handback')
  .description(manifest.description)
  .version(manifest.version)
  .exitOverride();

// Each command imports its code only when it runs, so that it does not wait for the others to load.
program
  .command('serve')
  .description('run the web application, with its settings taken from the environment')
  .action(async () => {
    await (await import('./serve')).serve();
  });

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

program
  .command('verify')
  .description('check a complaint, receipt, evidence bundle, signed PDF or timestamp, offline')
  .argument('<file>')
  .option(
    '--trust <file>',
    'a service’s handback.json or fingerprint, a timestamp authority’s certificate, an eID provider’s key set, or a trusted-lists.json (repeatable)',
    collect,
  )
  .option('--header <height=hex>', 'a Bitcoin block header (repeatable)', collect)
  .option(
    '--fetch-headers',
    'ask HANDBACK_BITCOIN_RPC_URL or HANDBACK_ESPLORA_URL for the headers that are missing',
  )
  .option('--file <document>', 'the file that an .ots or .tsr stamps')
  .option('--json', 'print one JSON value')
  .action(async (file: string, options: VerifyOptions) => {
    await (await import('./verify')).verify(file, options);
  });

program
  .command('deadline')
  .description('work out the last day for a company’s answer')
  .requiredOption(
    '--received <date>',
    'the day of receipt as YYYY-MM-DD, or a time with its offset',
  )
  .requiredOption('--country <code>', 'the company’s EEA state, such as DE')
  .option('--extended', 'the company gave a valid notice of extension')
  .option('--paused-days <days>', 'days on which the company waited for proof of identity')
  .option('--json', 'print one JSON value')
  .action(async (options: DeadlineOptions) => {
    (await import('./deadline')).printDeadline(options);
  });

program
  .command('respond')
  .description('as a company: check a request, then encrypt and send its data or another answer')
  .argument('<link>', 'the request’s link, in quotes, or the PDF letter that holds it')
  .argument('[paths...]', 'files and folders to deliver')
  .option(
    '--answer <kind>',
    'acknowledged, extended, asked, account-asked, asked-identity, no-data, refused, answered-elsewhere or obstacle',
  )
  .addOption(
    new Option('--text <text>', 'the message that goes with --answer').conflicts('textFile'),
  )
  .option('--text-file <file>', 'the same, from a file')
  .addOption(
    new Option(
      '--delegate',
      'print a token with which a processor can upload to this case',
    ).conflicts(['answer', 'text', 'textFile']),
  )
  .option('--token-file <file>', 'a company token or an upload token, in place of HANDBACK_TOKEN')
  .option('--receipts <folder>', 'where the receipt is saved', '.')
  .option(
    '--trust <file>',
    'answer only on a site with this handback.json or fingerprint (repeatable)',
    collect,
  )
  .option('--portable-only', 'send only what the files’ handback-tags.json or .csv makes portable')
  .addOption(
    new Option(
      '--reading <reading>',
      'of Article 20, with --portable-only: whether observed data counts',
    ).choices(['wide', 'narrow']),
  )
  .option('--dry-run', 'check the request and the files, but send nothing')
  .option('--json', 'print one JSON value')
  .action(async (link: string, paths: string[], options: RespondOptions) => {
    await (
      await import('./respond')
    )
      .respond(link, paths, options)
      .catch(reportRefusal(options.json));
  });

program
  .command('fetch')
  .description(
    'as a person or a receiving company: download and decrypt what is not yet in a folder',
  )
  .argument('<site>', 'the address of the Handback site')
  .option('--to <folder>', 'where they are saved', '.')
  .option(
    '--code-file <file>',
    'the recovery code or inbox code, in place of the prompt, HANDBACK_RECOVERY_CODE or HANDBACK_INBOX_CODE',
  )
  .option(
    '--accept <id>',
    'in an inbox: accept this arrival, or all that wait (repeatable)',
    collect,
  )
  .option('--decline <id>', 'the same, to decline', collect)
  .option('--json', 'print one JSON value')
  .action(async (site: string, options: FetchOptions) => {
    await (
      await import('./fetch')
    )
      .fetchDeliveries(site, options)
      .catch(reportRefusal(options.json));
  });

program
  .command('inspect')
  .description('report what an export holds, and how its formats stand against Article 20')
  .argument('<paths...>', 'files, folders or ZIP archives')
  .option(
    '--category <name>',
    'a category that was requested, such as location (repeatable)',
    collect,
  )
  .option('--encoding <name>', 'the code page of files that are not Unicode, in place of a guess')
  .option('--json', 'print one JSON value')
  .action(async (paths: string[], options: InspectOptions) => {
    await (await import('./inspect')).inspect(paths, options);
  });

program
  .command('trust')
  .description('manage the anchors against which signatures are checked')
  .command('import')
  .description('read the EU trusted lists into HANDBACK_DATA_DIR, checking their signatures')
  .argument('[sources...]', 'files, folders or addresses; by default the official address')
  .option(
    '--signer <sha256>',
    'also accept this certificate for the EU’s list (repeatable)',
    collect,
  )
  .option('--json', 'print one JSON value')
  .action(async (sources: string[], options: TrustOptions) => {
    await (await import('./trust')).importLists(sources, options);
  });

program
  .command('doctor')
  .description(
    'check the mail, DNS, calendars and storage of the instance that the environment describes',
  )
  .option('--json', 'print one JSON value')
  .action(async (options: { json?: boolean }) => {
    await (await import('./doctor')).doctor(options);
  });

addOperatorCommands(program);

const directory = program
  .command('directory')
  .description('manage the companies that people can pick, in HANDBACK_DATA_DIR');

directory
  .command('import')
  .description('replace the public records from their archive, or add your own from CSV or JSON')
  .argument('[source]', 'a file, folder or address; by default the archive of datenanfragen/data')
  .option('--encoding <name>', 'the code page of a file that is not Unicode, such as windows-1252')
  .option('--replace', 'drop those of your own records that the file does not have')
  .option('--json', 'print one JSON value')
  .action(async (source: string | undefined, options: DirectoryOptions) => {
    await (await import('./directory')).importDirectory(source, options);
  });

directory
  .command('remove')
  .description('drop some of your own records')
  .argument('<slugs...>')
  .option('--json', 'print one JSON value')
  .action(async (slugs: string[], options: DirectoryOptions) => {
    await (await import('./directory')).removeRecords(slugs, options);
  });

directory
  .command('search')
  .description('find a company by its name, a brand or its domain')
  .argument('<text...>')
  .option('--limit <count>', 'the most companies to list', '10')
  .option('--json', 'print one JSON value')
  .action(async (words: string[], options: DirectoryOptions) => {
    await (await import('./directory')).searchDirectory(words, options);
  });

try {
  await program.parseAsync();
} catch (error) {
  // Catch every error. An uncaught one would exit with code 1, which means the verdict "invalid".
  if (!(error instanceof CommanderError))
    await printFailure(error, process.argv.includes('--json'));
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : WRONG_USE;
}
