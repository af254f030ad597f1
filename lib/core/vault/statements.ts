import { type Bytes, utf8 } from '../bytes';
import { isHandbackError } from '../errors';
import { type Outline, readOutline } from '../request/outline';
import { readStatement, type Statement } from '../request/statement';

// A vault or an export holds each statement as text. A later release may have written some of them,
// and one that cannot be read must never keep the others from being shown.

const ifReadable =
  <T>(read: (bytes: Bytes) => { statement: T }) =>
  ({ statement }: { readonly statement: string }): T | undefined => {
    try {
      return read(utf8(statement)).statement;
    } catch (error) {
      if (!isHandbackError(error)) throw error;
      return undefined;
    }
  };

/** Returns undefined if this version cannot read the statement. */
export const statementIn = ifReadable<Statement>(readStatement);

/** Returns undefined only if the statement is damaged. */
export const outlineIn = ifReadable<Outline>(readOutline);
