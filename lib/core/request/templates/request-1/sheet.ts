import { type PDFDocument, type PDFPage, PDFString, rgb } from '@cantoo/pdf-lib';
import type { AddressColumn, LinkBlock } from '../../../pdf/layout';
import type { Painter, TextStyle } from '../../../pdf/typesetter/painter';
import type { LetterBlock } from './content';

// This is the template's own copy of the page layout, so that complaints and receipts can change
// theirs.

const MUTED = rgb(0.33, 0.37, 0.42);
const ACCENT = rgb(0.04, 0.33, 0.35);
const RULE = rgb(0.78, 0.8, 0.82);
const WASH = rgb(0.94, 0.97, 0.96);

// A4, in points.
const PAGE: [number, number] = [595, 842];
const LEFT = 68;
const WIDTH = PAGE[0] - 2 * LEFT;
const TOP = 778;
const BOTTOM = 72;
const GAP = 8;

const BODY: TextStyle = { size: 10 };
const STRONG: TextStyle = { size: 10, bold: true };
const LABEL: TextStyle = { size: 10, color: MUTED };
const SMALL: TextStyle = { size: 8, color: MUTED };
const HEADING: TextStyle = { size: 11, bold: true, color: ACCENT };
const TITLE: TextStyle = { size: 15, bold: true };

interface Line {
  readonly text: string;
  readonly style: TextStyle;
}

const leading = ({ size }: TextStyle): number => Math.round(size * 1.45);
const heightOf = (lines: readonly Line[]): number =>
  lines.reduce((total, { style }) => total + leading(style), 0);

/** Flows blocks down A4 pages. */
export class LetterSheet {
  private page: PDFPage;
  private y = TOP;

  constructor(
    private readonly document: PDFDocument,
    private readonly painter: Painter,
  ) {
    this.page = document.addPage(PAGE);
  }

  add(block: LetterBlock): void {
    switch (block.kind) {
      case 'title':
        this.y -= GAP;
        this.flow(block.text, TITLE);
        break;
      case 'heading':
        this.y -= GAP / 2;
        this.reserve(4 * leading(BODY));
        this.flow(block.text, HEADING);
        this.y += GAP / 2;
        break;
      case 'paragraph':
        // A short paragraph stays in one piece.
        this.reserve(Math.min(heightOf(this.lines(block.text, BODY, WIDTH)), 5 * leading(BODY)));
        this.flow(block.text, BODY);
        break;
      case 'note':
        this.flow(block.text, SMALL);
        break;
      case 'notice':
        this.panel(this.lines(block.text, STRONG, WIDTH - 24), 0);
        break;
      case 'list':
        for (const item of block.items) this.row(this.lines('•', LABEL, 14), 14, item);
        break;
      case 'table':
        for (const [label, value] of block.rows)
          this.row(this.lines(label, LABEL, 128), 136, value);
        break;
      case 'parties':
        this.parties(block.columns);
        break;
      case 'link':
        this.link(block);
        break;
      case 'signature-box':
        this.signatureBox(block.lines, block.caption);
        break;
    }
    this.y -= GAP;
  }

  addFooters(text: string): void {
    const pages = this.document.getPages();
    for (const [i, page] of pages.entries()) {
      page.drawLine({
        start: { x: LEFT, y: 54 },
        end: { x: LEFT + WIDTH, y: 54 },
        thickness: 0.5,
        color: RULE,
      });
      this.painter.text(page, text, LEFT, 41, SMALL);
      this.painter.text(page, `${i + 1}/${pages.length}`, LEFT + WIDTH - 14, 41, SMALL);
    }
  }

  private lines(text: string, style: TextStyle, width: number): Line[] {
    return this.painter.wrap(text, style, width).map((line) => ({ text: line, style }));
  }

  /** Starts a new page unless `height` still fits on the current one. */
  private reserve(height: number): void {
    if (this.y - height >= BOTTOM) return;
    this.page = this.document.addPage(PAGE);
    this.y = TOP;
  }

  /** Draws lines downwards from `top`, and leaves `this.y` unchanged. */
  private column(lines: readonly Line[], x: number, top = this.y): void {
    let y = top;
    for (const { text, style } of lines) {
      this.painter.text(this.page, text, x, y - style.size, style);
      y -= leading(style);
    }
  }

  private flow(text: string, style: TextStyle, indent = 0): void {
    for (const line of this.lines(text, style, WIDTH - indent)) {
      this.reserve(leading(style));
      this.column([line], LEFT + indent);
      this.y -= leading(style);
    }
  }

  private row(label: readonly Line[], indent: number, value: string): void {
    this.reserve(heightOf(label));
    this.column(label, LEFT);
    const { page } = this;
    const belowLabel = this.y - heightOf(label);
    this.flow(value, BODY, indent);
    this.y = (page === this.page ? Math.min(this.y, belowLabel) : this.y) - 2;
  }

  private party({ label, name, lines }: AddressColumn, width: number): Line[] {
    return [
      ...this.lines(label, SMALL, width),
      ...this.lines(name, STRONG, width),
      ...lines.flatMap((line) => this.lines(line, BODY, width)),
    ];
  }

  private parties(parties: readonly AddressColumn[]): void {
    const pitch = WIDTH / parties.length;
    const columns = parties.map((party) => this.party(party, pitch - 16));
    const height = Math.max(...columns.map(heightOf));
    this.reserve(height);
    columns.forEach((column, i) => {
      this.column(column, LEFT + i * pitch);
    });
    this.y -= height;
  }

  /** Draws a shaded panel, moves `this.y` to its bottom edge, and returns its height. */
  private panel(lines: readonly Line[], leastInner: number): number {
    const height = Math.max(heightOf(lines), leastInner) + 20;
    this.reserve(height);
    this.page.drawRectangle({ x: LEFT, y: this.y - height, width: WIDTH, height, color: WASH });
    this.column(lines, LEFT + 12, this.y - 11);
    this.y -= height;
    return height;
  }

  private link({ heading, url, lines }: LinkBlock): void {
    const side = 88;
    const width = WIDTH - side - 40;
    const [base = '', fragment] = url.split(/(?=#)/);
    const address: TextStyle = { size: 9.5, bold: true, color: ACCENT };
    const height = this.panel(
      [
        ...this.lines(heading, STRONG, width),
        ...[base, fragment].flatMap((part) => (part ? this.lines(part, address, width) : [])),
        ...lines.flatMap((line) => this.lines(line, { size: 9 }, width)),
      ],
      side + 4,
    );
    this.painter.qrCode(
      this.page,
      url,
      LEFT + WIDTH - side - 12,
      this.y + (height - side) / 2,
      side,
    );
    const { context } = this.document;
    const annotation = context.obj({
      Type: 'Annot',
      Subtype: 'Link',
      Rect: [LEFT, this.y, LEFT + WIDTH, this.y + height],
      Border: [0, 0, 0],
      A: { S: 'URI', URI: PDFString.of(url) },
    });
    this.page.node.addAnnot(context.register(annotation));
  }

  private signatureBox(texts: readonly string[], caption: string): void {
    const box = { width: 220, height: 64 };
    const x = LEFT + WIDTH - box.width;
    const lines = texts.flatMap((text) => this.lines(text, BODY, WIDTH - box.width - 16));
    const below = this.lines(caption, SMALL, box.width);
    const height = Math.max(heightOf(lines), box.height + 3 + heightOf(below));
    this.reserve(height);
    this.column(lines, LEFT);
    const y = this.y - box.height;
    this.page.drawRectangle({ x, y, ...box, borderColor: RULE, borderWidth: 0.5 });
    // Record the box's position in the file, so that a verifier can find it without rendering the
    // letter.
    const { context } = this.document;
    this.page.node.set(
      context.obj('HandbackSignatureBox'),
      context.obj([x, y, x + box.width, this.y]),
    );
    this.column(below, x, y - 3);
    this.y -= height;
  }
}
