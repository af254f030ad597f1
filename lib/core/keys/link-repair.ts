/**
 * Undoes what mail systems do to the path of an answer link: escaping `#` once or more, and
 * appending the punctuation of the sentence around it. Returns the path to redirect to, or
 * undefined if the path is intact or is not an answer link.
 */
export function repairedLinkPath(path: string): string | undefined {
  const match = /^\/r\/([0-9a-z]{20})(?![0-9a-z])(?:%(?:25)*23([0-9a-z]*))?/i.exec(path);
  if (!match) return undefined;
  const [, caseId = '', secret] = match;
  const repaired = `/r/${caseId.toLowerCase()}${secret ? `#${secret}` : ''}`;
  return repaired === path ? undefined : repaired;
}
