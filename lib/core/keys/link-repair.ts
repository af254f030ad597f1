/**
 * Undoes what mail systems do to the path of an answer link: `#` escaped once or more, and the
 * punctuation of the sentence around it. Gives the path to redirect to, or nothing for a sound one.
 */
export function repairedLinkPath(path: string): string | undefined {
  const match = /^\/r\/([0-9a-z]{20})(?![0-9a-z])(?:%(?:25)*23([0-9a-z]*))?/i.exec(path);
  if (!match) return undefined;
  const [, caseId = '', secret] = match;
  const repaired = `/r/${caseId.toLowerCase()}${secret ? `#${secret}` : ''}`;
  return repaired === path ? undefined : repaired;
}
