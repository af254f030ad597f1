import type { Command } from 'commander';
import type { OperatorCommand, OperatorOptions } from './operate';

export function addOperatorCommands(program: Command): void {
  const add = (
    parent: Command,
    usage: string,
    name: OperatorCommand,
    description: string,
  ): Command => {
    const command = parent
      .command(usage)
      .description(description)
      .option('--json', 'print one JSON value');
    return command.action(async () => {
      await (
        await import('./operate')
      ).operate(name, command.args, command.opts<OperatorOptions>());
    });
  };

  add(
    program,
    'backup <folder>',
    'backup',
    'copy an instance on SQLite, which may be running, to a new folder',
  ).option('--no-keys', 'leave out the instance’s keys, if you keep them elsewhere');
  add(
    program,
    'restore <folder>',
    'restore',
    'load a backup into the database and blob store of the environment',
  ).option('--replace', 'also if the database is in use: what happened since the backup is lost');

  const keys = program.command('keys').description('manage the instance’s keys');
  add(keys, 'new', 'newKeys', 'print keys for a new production instance, for HANDBACK_KEYS');
  add(keys, 'rotate', 'rotateKeys', 'make new keys that the present ones vouch for').option(
    '--compromised',
    'the present ones may be stolen: void their tokens, and trust in them alone',
  );

  const block = program
    .command('block')
    .description(
      'manage the addresses and domains that may not use the instance, or be written to',
    );
  add(block, 'add <entries...>', 'block', 'block mailboxes, or domains with all below them');
  add(block, 'remove <entries...>', 'unblock', 'take entries off the list');
  add(block, 'list', 'blockList', 'print the list');

  add(
    program
      .command('clock')
      .description('manage the pause in deleting that follows a leap of the clock'),
    'confirm',
    'confirmClock',
    'say that this machine’s time is right, so that deleting goes on',
  );

  add(
    program,
    'takedown <reference>',
    'takedown',
    'delete a case with all its data, after a report of abuse',
  );
  add(
    program,
    'scrub',
    'scrub',
    'write the database anew, without the remains of deleted rows; calls wait meanwhile',
  );
}
