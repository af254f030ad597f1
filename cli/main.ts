import { Command, CommanderError } from 'commander';
import manifest from '@/package.json' with { type: 'json' };

const WRONG_USE = 2;

const program = new Command('handback')
  .description(manifest.description)
  .version(manifest.version)
  .exitOverride();

// Each command loads its code when it runs, so that none pays for the others.
program
  .command('serve')
  .description('run the web application, with its settings taken from the environment')
  .action(async () => {
    await (await import('./serve')).serve();
  });

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode === 0 ? 0 : WRONG_USE;
}
