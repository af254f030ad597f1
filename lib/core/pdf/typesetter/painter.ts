import * as pdf from '@cantoo/pdf-lib';
import { encode } from 'uqr';
import { type Face, openFont } from './fonts';
import { features, type Measure, measureWith, type Run, shapeLine, wrap } from './shaping';

export interface TextStyle {
  readonly size: number;
  readonly bold?: boolean;
  readonly color?: pdf.RGB;
}

const INK = pdf.rgb(0.09, 0.12, 0.16);

const round = (value: number): number => Math.round(value * 100) / 100;

/** Draws text and QR codes at given points. A sheet decides where they go. */
export class Painter {
  private readonly resourceNames = new Map<pdf.PDFPage, Map<Face, pdf.PDFName>>();
  private readonly measures: Record<'regular' | 'bold', Measure>;

  private constructor(private readonly fonts: ReadonlyMap<Face, pdf.PDFFont>) {
    this.measures = {
      regular: measureWith(this.facesFor({})),
      bold: measureWith(this.facesFor({ bold: true })),
    };
  }

  static async for(document: pdf.PDFDocument, faces: readonly Face[]): Promise<Painter> {
    document.registerFontkit({ create: openFont });
    const fonts = new Map<Face, pdf.PDFFont>();
    for (const face of faces) {
      fonts.set(face, await document.embedFont(face.bytes, { subset: true, features: features() }));
    }
    return new Painter(fonts);
  }

  wrap(text: string, style: TextStyle, width: number): string[] {
    return wrap(text, this.measures[style.bold ? 'bold' : 'regular'], width / style.size);
  }

  /** Draws one line of text, and returns its width. */
  text(page: pdf.PDFPage, text: string, x: number, y: number, style: TextStyle): number {
    let pen = x;
    page.pushOperators(pdf.setFillingColor(style.color ?? INK), pdf.beginText());
    for (const run of shapeLine(text, this.facesFor(style))) {
      this.run(page, run, pen, y, style.size);
      pen += run.width * style.size;
    }
    page.pushOperators(pdf.endText());
    return pen - x;
  }

  /**
   * `x` and `y` are the lower left corner. The caller must leave a blank margin around the code.
   */
  qrCode(page: pdf.PDFPage, content: string, x: number, y: number, side: number): void {
    const { data, size } = encode(content, { ecc: 'M', border: 0 });
    const unit = round(side / size);
    const modules = data.flatMap((row, top) =>
      row.flatMap((dark, left) => (dark ? pdf.rectangle(left, size - 1 - top, 1, 1) : [])),
    );
    page.pushOperators(
      pdf.pushGraphicsState(),
      pdf.concatTransformationMatrix(unit, 0, 0, unit, round(x), round(y)),
      pdf.setFillingGrayscaleColor(0),
      ...modules,
      pdf.fill(),
      pdf.popGraphicsState(),
    );
  }

  /**
   * pdf-lib places each glyph directly after the one before. Arabic dots and stacked accents need
   * the font's own positions, so this sets the text position again wherever the two differ.
   */
  private run(page: pdf.PDFPage, run: Run, x: number, y: number, size: number): void {
    const font = this.fonts.get(run.face) as pdf.PDFFont;
    const codes = font.encodeText(run.text).asString();
    const scale = size / run.face.font.unitsPerEm;
    page.pushOperators(pdf.setFontAndSize(this.resourceName(page, run.face, font), size));

    const stretches: { x: number; y: number; codes: string }[] = [];
    let pen = 0;
    let natural: { x: number; y: number } | undefined;
    for (const [i, { xAdvance, xOffset, yOffset }] of (run.glyphs.positions ?? []).entries()) {
      const at = { x: pen + xOffset, y: yOffset };
      const code = codes.slice(4 * i, 4 * i + 4);
      const last = stretches.at(-1);
      if (last && natural?.x === at.x && natural.y === at.y) last.codes += code;
      else stretches.push({ ...at, codes: code });
      natural = { x: at.x + (run.glyphs.glyphs[i]?.advanceWidth ?? 0), y: at.y };
      pen += xAdvance;
    }
    for (const stretch of stretches) {
      page.pushOperators(
        pdf.setTextMatrix(1, 0, 0, 1, round(x + stretch.x * scale), round(y + stretch.y * scale)),
        pdf.showText(pdf.PDFHexString.of(stretch.codes)),
      );
    }
  }

  private resourceName(page: pdf.PDFPage, face: Face, font: pdf.PDFFont): pdf.PDFName {
    const names = this.resourceNames.get(page) ?? new Map<Face, pdf.PDFName>();
    const name = names.get(face) ?? page.node.newFontDictionary(face.name, font.ref);
    this.resourceNames.set(page, names.set(face, name));
    return name;
  }

  private facesFor({ bold }: Pick<TextStyle, 'bold'>): Face[] {
    return [...this.fonts.keys()].filter(({ name }) => name !== (bold ? 'regular' : 'bold'));
  }
}
