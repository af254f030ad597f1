import type { Bytes } from '../bytes';
import type { LinkSecret } from '../keys/link';
import type { FontSource } from '../pdf/font-files';
import type { Block, WindowBlock } from '../pdf/layout';
import { renderPdf } from '../pdf/render';
import { textsIn } from '../text/texts';
import { letterInput } from './letter';
import { letterOf } from './templates/table';
import type { VerifiedRequest } from './verify-letter';

/**
 * Renders the letter's text for printing, laid out for a window envelope and a handwritten
 * signature. The PDF has no digital signature.
 */
export async function paperLetter(
  request: VerifiedRequest,
  secret: LinkSecret,
  side: WindowBlock['side'],
  fonts: FontSource,
): Promise<Bytes> {
  const { person, controller, language } = request.statement;
  const texts = await textsIn(language);
  const { content } = await letterOf(request.statement.template);
  const { blocks, ...rest } = await content(letterInput(request, secret));
  const window: Block = {
    kind: 'window',
    side,
    to: [texts.mail('paper.attention'), controller.name, ...controller.postalAddress],
    from: {
      label: texts.terms('from'),
      name: person.name,
      lines: [...person.postalAddress, person.email],
    },
  };
  const body = blocks.slice(0, -1).flatMap((block): Block[] => {
    if (block.kind === 'signature-box')
      return [{ ...block, lines: block.lines.slice(0, 2), caption: texts.mail('paper.box') }];
    return block.kind === 'parties' ? [] : [block];
  });
  return renderPdf(
    {
      ...rest,
      blocks: [window, ...body, { kind: 'note', text: texts.mail('paper.note') }],
      attachments: [],
    },
    fonts,
  );
}
