import { MINUTE } from '@/lib/core/time';

/**
 * The media type of every download. Never use the sender's type: an HTML blob that is opened in a
 * tab would run with this site's origin.
 */
export const OPAQUE = 'application/octet-stream';

/** Hands finished content to the browser's downloads. */
export function download(name: string, content: BlobPart): void {
  const link = document.createElement('a');
  // Do not wrap a blob that already has the right type. Firefox downloads a blob from its temporary
  // file, but reads a wrapped one into memory.
  const ready = content instanceof Blob && content.type === OPAQUE;
  link.href = URL.createObjectURL(ready ? content : new Blob([content], { type: OPAQUE }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 5 * MINUTE);
}
