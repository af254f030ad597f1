import { type Level, LEVELS } from '@/lib/core/identity/id-token';

const EIDAS_LEVELS = Object.fromEntries(
  LEVELS.map((level) => [`http://eidas.europa.eu/LoA/${level}`, level]),
);

/**
 * The eIDAS level for each of the broker's names for a login scheme. The names say nothing about
 * eIDAS, so these levels err on the low side.
 */
const NORDIC_LEVELS: Record<string, Level> = {
  'urn:grn:authn:no:bankid': 'substantial',
  'urn:grn:authn:no:bankid:high': 'high',
  'urn:grn:authn:no:bankid:substantial': 'substantial',
  'urn:grn:authn:se:bankid': 'substantial',
  'urn:grn:authn:se:bankid:same-device': 'substantial',
  'urn:grn:authn:se:bankid:another-device:qr': 'substantial',
};

const ITSME_ADVANCED = 'http://itsme.services/v2/claim/acr_advanced';

/** Defaults for a provider's entry. Any field that the operator writes replaces the preset's. */
export const PRESETS = {
  'id-austria': {
    name: 'ID Austria',
    issuer: 'https://idp.id-austria.gv.at',
    auth: 'client_secret_post',
    claims: { level: 'urn:pvpgvat:oidc.eid_citizen_qaa_eidas_level' },
    levels: EIDAS_LEVELS,
    anonymousSubject: true,
  },
  idura: {
    name: 'BankID (Idura)',
    par: true,
    scope: 'openid',
    parameters: { acr_values: 'urn:grn:authn:no:bankid urn:grn:authn:se:bankid' },
    claims: { level: 'authenticationtype' },
    levels: NORDIC_LEVELS,
    anonymousSubject: true,
  },
  itsme: {
    name: 'itsme',
    issuer: 'https://idp.prd.itsme.services/v2',
    auth: 'private_key_jwt',
    // itsme keeps no session, and puts a claim into the token only if it is requested.
    freshLogin: false,
    parameters: {
      acr_values: ITSME_ADVANCED,
      claims: JSON.stringify({
        id_token: { given_name: null, family_name: null, birthdate: null },
      }),
    },
    levels: { [ITSME_ADVANCED]: 'high' },
    anonymousSubject: true,
  },
};
