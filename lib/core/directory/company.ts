import * as z from 'zod';
import { LIMITS } from '../request/terms';
import * as field from '../schema';

export const MOST = { brands: 500, sources: 3, notes: 5, note: 1000, webAddress: 2000 } as const;

const webAddress = z.url({ protocol: /^https?$/ }).max(MOST.webAddress);

export const companySchema = z.object({
  slug: z.string().regex(/^[a-z0-9][a-z0-9-]{0,199}$/),
  origin: z.enum(['datenanfragen', 'operator']),
  name: field.line(LIMITS.name),
  /** The services and firms for whose data this company is responsible. */
  brands: z.array(field.line(LIMITS.name)).max(MOST.brands),
  email: field.address.optional(),
  webform: webAddress.optional(),
  web: webAddress.optional(),
  /** The registered domain of the company's website. */
  domain: field.domain.optional(),
  postalAddress: z.array(field.line(LIMITS.addressLine)).max(LIMITS.addressLines),
  /** An EEA state. Absent if the company is outside the EEA, or the record does not say. */
  country: z
    .string()
    .regex(/^[A-Z]{2}$/)
    .optional(),
  language: z
    .string()
    .regex(/^[a-z]{2}$/)
    .optional(),
  /** What the company needs to find a person's data, besides a name and an email address. */
  identifiers: z.array(field.line(LIMITS.identifierLabel)).max(LIMITS.identifiers),
  needsPostalAddress: z.boolean(),
  notes: z.array(field.line(MOST.note)).max(MOST.notes),
  sources: z.array(webAddress).max(MOST.sources),
  /** True if a program collected the record, and nobody has compared it with its sources. */
  unchecked: z.boolean(),
});

export type Company = z.infer<typeof companySchema>;

export const directorySchema = z.object({
  v: z.literal(1),
  /** When the public records were imported. */
  imported: field.instant.optional(),
  companies: z.array(companySchema),
});

export type Directory = z.infer<typeof directorySchema>;

export const DIRECTORY_PATH = '/directory.json';
