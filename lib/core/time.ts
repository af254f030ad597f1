/** The time is always passed in, so that a test can move it. */
export type Clock = () => Date;

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Formats a time as all our formats store it: UTC in whole seconds, as `2027-03-05T09:30:00Z`. */
export const toInstant = (time: Date): string => `${time.toISOString().slice(0, 19)}Z`;

export const after = (time: Date, milliseconds: number): Date =>
  new Date(time.getTime() + milliseconds);
