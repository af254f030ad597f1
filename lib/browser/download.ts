import { MINUTE } from '@/lib/core/time';

/** Never the sender's media type: opened in a tab, an HTML blob would run as this site. */
export const OPAQUE = 'application/octet-stream';

/** Hands finished content to the browser's downloads. */
export function download(name: string, content: BlobPart): void {
  const link = document.createElement('a');
  // Firefox downloads a blob from its temporary file, but reads one that is wrapped in another into memory.
  const ready = content instanceof Blob && content.type === OPAQUE;
  link.href = URL.createObjectURL(ready ? content : new Blob([content], { type: OPAQUE }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 5 * MINUTE);
}
