/** Not by `URL.canParse`: once Node 20 has optimised a call to that, it refuses hosts with Latin-1 letters. */
export function urlOf(text = ''): URL | undefined {
  try {
    return new URL(text);
  } catch {
    return undefined;
  }
}
