import { cleanLine } from '@/lib/core/text/line';
import { isSecureAddress, Settings } from './reader';

export interface SigningService {
  readonly name: string;
  /** The API's base URL, up to and including `/csc/v2`. */
  readonly url: string;
  readonly clientId: string;
  readonly clientSecret: string;
}

export const SIGNING_SETTINGS = [
  'HANDBACK_CSC_NAME',
  'HANDBACK_CSC_URL',
  'HANDBACK_CSC_CLIENT_ID',
  'HANDBACK_CSC_CLIENT_SECRET',
];

export function readSigningService(settings: Settings): SigningService | undefined {
  if (!SIGNING_SETTINGS.some((name) => settings.text(name))) return undefined;
  const [name = '', url = '', clientId = '', clientSecret = ''] = SIGNING_SETTINGS.map(
    (setting) => {
      const text = settings.text(setting);
      if (!text)
        settings.refuse(setting, 'must be set: remote signing needs all four of its settings.');
      return text;
    },
  );
  if (url && !isSecureAddress(url))
    settings.refuse('HANDBACK_CSC_URL', 'must be an https address.');
  return { name: cleanLine(name), url: url.replace(/\/+$/, ''), clientId, clientSecret };
}
