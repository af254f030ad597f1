import * as z from 'zod';
import { type InstanceKey, type SignedKind, verifySigned } from '../keys/instance-key';
import { count, digest, id, instant, parse } from '../schema';
import { readAuthentic } from '../unknown-content';
import { EVENT_TYPES, type EventType } from './types';

/** The fields that give an event its place in a case. Every version of the format keeps them. */
const place = {
  case: id,
  seq: count,
  /** The hash of the event before. The first event holds the statement's hash. */
  prev: digest,
  time: instant,
  practice: z.boolean(),
};

type ObjectOf<Shape extends z.ZodRawShape> = z.infer<z.ZodObject<Shape, z.core.$strict>>;
type Table = typeof EVENT_TYPES;

/** An event's type, facts and parts, without the fields that place it in a chain. */
export type EventContent = {
  [Type in EventType]: {
    type: Type;
    facts: ObjectOf<Table[Type]['facts']>;
    parts: ObjectOf<Table[Type]['parts']>;
  };
}[EventType];

export type CaseEvent = { v: 1 } & ObjectOf<typeof place> & EventContent;
export type EventOf<Type extends EventType> = Extract<CaseEvent, { type: Type }>;
export type PartName = { [Type in EventType]: keyof Table[Type]['parts'] }[EventType];

const schemas = Object.entries(EVENT_TYPES).map(([type, { facts, parts }]) =>
  z.strictObject({
    v: z.literal(1),
    ...place,
    type: z.literal(type),
    facts: z.strictObject(facts),
    parts: z.strictObject(parts),
  }),
);

// The compiler cannot follow the table through `map`, so `CaseEvent` is derived from it separately.
const eventSchema = z.discriminatedUnion(
  'type',
  schemas as [(typeof schemas)[number]],
) as z.ZodType as z.ZodType<CaseEvent, CaseEvent>;

export const EVENT: SignedKind<typeof eventSchema> = {
  typ: 'handback-event+jws',
  schema: eventSchema,
  invalid: 'event-invalid',
};

const anyEvent = z.looseObject({ ...place, facts: z.looseObject({}), parts: z.looseObject({}) });

/** An event of any type or version, also one from a later release. */
export type AnyEvent = z.infer<typeof anyEvent>;

export const ANY_EVENT: SignedKind<typeof anyEvent> = { ...EVENT, schema: anyEvent };

/**
 * Reads the content of an event whose signature has been checked. Throws `unsupported` if any of it
 * is unknown.
 */
export const readEvent = (payload: unknown): CaseEvent =>
  readAuthentic(() => parse(eventSchema, payload, 'event-invalid'));

/** Checks the signature of a single event, and then reads it. */
export const verifyEvent = async (jws: string, key: InstanceKey): Promise<CaseEvent> =>
  readEvent(await verifySigned(ANY_EVENT, jws, key));

/** Returns undefined for an event that this version cannot read. */
export const eventIfReadable = (payload: unknown): CaseEvent | undefined =>
  eventSchema.safeParse(payload).data;

export const commitmentsOf = (event: CaseEvent): Partial<Record<PartName, string>> => event.parts;

export const PART_NAMES = [
  ...new Set(Object.values(EVENT_TYPES).flatMap(({ parts }) => Object.keys(parts))),
] as PartName[];
