/** Not by `URL.canParse`: once Node 20 has optimised a call to that, it refuses hosts with Latin-1 letters. */
export function urlOf(text = ''): URL | undefined {
  try {
    return new URL(text);
  } catch {
    return undefined;
  }
}

/** The user name or password of an address. A `%` that starts no escape stands for itself. */
export const unescaped = (part: string): string =>
  part.replace(/(%[0-9a-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });
