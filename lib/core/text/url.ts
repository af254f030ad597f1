/**
 * Parses a URL, or returns undefined. It avoids `URL.canParse`, which refuses hosts with Latin-1
 * letters once Node 20 has optimised the call.
 */
export function urlOf(text = ''): URL | undefined {
  try {
    return new URL(text);
  } catch {
    return undefined;
  }
}

/**
 * Percent-decodes the user name or password of a URL. A `%` that starts no valid escape is kept as
 * it is.
 */
export const unescaped = (part: string): string =>
  part.replace(/(%[0-9a-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });
