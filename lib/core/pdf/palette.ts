import { rgb } from '@cantoo/pdf-lib';

export const MUTED = rgb(0.33, 0.37, 0.42);
export const ACCENT = rgb(0.04, 0.33, 0.35);
export const RULE = rgb(0.78, 0.8, 0.82);
export const WASH = rgb(0.94, 0.97, 0.96);
