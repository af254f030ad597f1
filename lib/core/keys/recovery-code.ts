import type { Branded } from '../bytes';
import { type CodeFormat, newCode, readCode } from './printed-code';

export type RecoveryCode = Branded<string, 'recovery code'>;

/** 165 random bits in eight groups of five. */
const FORMAT: CodeFormat = {
  prefix: 'hbrecovery',
  randomSymbols: 33,
  wrongLength: 'recovery-code-length',
  typo: 'recovery-code-typo',
};

export const newRecoveryCode = (): RecoveryCode => newCode(FORMAT) as RecoveryCode;

export const readRecoveryCode = (typed: string): RecoveryCode =>
  readCode(FORMAT, typed) as RecoveryCode;
