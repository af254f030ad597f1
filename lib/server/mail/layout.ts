import type { Language } from '@/lib/core/text/language';

/**
 * One paragraph of a mail's body, which is rendered both as plain text and as HTML. Its strings are
 * never treated as markup.
 */
export type Paragraph =
  | string
  | { readonly link: string; readonly label: string }
  | { readonly code: string }
  | { readonly note: string };

export function asText(body: readonly Paragraph[]): string {
  const paragraphs = body.map((paragraph) => {
    if (typeof paragraph === 'string') return paragraph;
    if ('link' in paragraph) return `${paragraph.label}:\n${paragraph.link}`;
    return 'code' in paragraph ? `    ${paragraph.code}` : paragraph.note;
  });
  return `${paragraphs.join('\n\n')}\n`;
}

const escaped = (text: string): string => text.replace(/[&<>"']/g, (c) => `&#${c.charCodeAt(0)};`);

export function asHtml(body: readonly Paragraph[], language: Language): string {
  const paragraphs = body.map((paragraph) => {
    if (typeof paragraph === 'string') return `<p>${escaped(paragraph)}</p>`;
    if ('link' in paragraph) {
      // Show the URL in full, so that the company's officer can see where the link leads.
      const link = escaped(paragraph.link);
      return `<p style="border-left:4px solid #0b5459;padding-left:12px"><b>${escaped(paragraph.label)}</b><br><a href="${link}" style="word-break:break-all">${link}</a></p>`;
    }
    return 'code' in paragraph
      ? `<p style="font-size:28px;font-weight:bold;letter-spacing:2px">${escaped(paragraph.code)}</p>`
      : `<p style="font-size:13px;color:#565f6b">${escaped(paragraph.note)}</p>`;
  });
  return `<!doctype html>\n<html lang="${language}"><body style="font:16px/1.5 system-ui,sans-serif;max-width:640px">\n${paragraphs.join('\n')}\n</body></html>\n`;
}
