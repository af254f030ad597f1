import messages from '@/messages/en/practice-eid.json' with { type: 'json' };
import { type EidProvider, providerOf } from './eid-providers';

export const PRACTICE_CALENDAR_PATH = '/practice/calendar';

export const PRACTICE_EID_PATH = '/practice/eid';

/** This secret protects nothing: anyone may log in at the try-out provider under any name. */
export const PRACTICE_CLIENT = { client_id: 'handback', client_secret: 'practice' };

export const practiceProvider = (origin: string): EidProvider =>
  providerOf({
    id: 'practice',
    name: messages.name,
    issuer: origin + PRACTICE_EID_PATH,
    clientId: PRACTICE_CLIENT.client_id,
    clientSecret: PRACTICE_CLIENT.client_secret,
    anonymousSubject: true,
  });
