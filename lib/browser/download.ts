import { MINUTE } from '@/lib/core/time';

/** Hands finished content to the browser's downloads. */
export function download(name: string, content: BlobPart): void {
  const link = document.createElement('a');
  // Never the sender's media type: opened in a tab, an HTML blob would run as this site.
  link.href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 5 * MINUTE);
}
