import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';

const IDENTITY = ['-c', 'user.name=Test', '-c', 'user.email=test@person.example'];

/** Runs git without the caller's settings, which could sign commits or run hooks. */
export const git = (folder, ...args) =>
  execFileSync('git', [...IDENTITY, ...args], {
    cwd: folder,
    env: { PATH: process.env.PATH },
    encoding: 'utf8',
  });

/**
 * Makes a folder into a new git repository, whose one commit has the checkout's files as they are
 * now. It leaves out the files that git ignores, and does not use the checkout's own repository.
 */
export function copyWorkingTree(folder) {
  git(folder, 'init', '--quiet');
  git(process.cwd(), '--git-dir', join(folder, '.git'), '--work-tree', '.', 'add', '--all');
  git(folder, 'commit', '--quiet', '--message', 'The working tree');
  git(folder, 'reset', '--quiet', '--hard');
}

/** Turbopack refuses a symbolic link that leaves its project, so this makes hard links or copies. */
export function copyNodeModules(folder) {
  if (spawnSync('cp', ['-RPl', 'node_modules/.', join(folder, 'node_modules')]).status !== 0)
    execFileSync('cp', ['-RPf', 'node_modules/.', join(folder, 'node_modules')]);
}
