import type { PDFPage } from '@cantoo/pdf-lib';
import type { WindowBlock } from './layout';
import { MUTED } from './palette';
import type { Painter } from './typesetter/painter';

const MM = 72 / 25.4;

/**
 * The address field of DIN 5008, form B, in millimetres from the top left corner. When the page is
 * folded at the marks, the field shows in a DL envelope's window. France, Belgium and Switzerland
 * have their window on the right.
 */
const FIELD = { left: 25, right: 110, top: 55, width: 78, height: 33 };
const FOLDS = [105, 210];

/**
 * These two give heights in points from the bottom of the page: where the sender's details start,
 * and where the letter's body may start.
 */
export const besideWindow = (page: PDFPage): number => page.getHeight() - 32 * MM;
export const belowWindow = (page: PDFPage): number => page.getHeight() - 98 * MM;

/** Draws the address in the largest font size at which it fits the window, and the fold marks. */
export function drawWindow(page: PDFPage, painter: Painter, { side, to }: WindowBlock): void {
  let size = 10;
  const wrapped = (): string[] =>
    to.flatMap((line) => painter.wrap(line, { size }, FIELD.width * MM));
  while (size > 4 && wrapped().length * size * 1.25 > FIELD.height * MM) size -= 0.5;
  wrapped().forEach((line, i) => {
    painter.text(
      page,
      line,
      FIELD[side] * MM,
      page.getHeight() - FIELD.top * MM - size * (1 + i * 1.25),
      { size },
    );
  });
  for (const fold of FOLDS) {
    const y = page.getHeight() - fold * MM;
    page.drawLine({
      start: { x: 5 * MM, y },
      end: { x: 10 * MM, y },
      thickness: 0.5,
      color: MUTED,
    });
  }
}
