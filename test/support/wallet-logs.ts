import { CompactEncrypt } from 'jose';

export const SECRET_CREDENTIAL = 'a-credential-that-must-go-unread';

/** One presentation of a fictional wallet, as the tables of TS10 describe it. */
export const shownTo = (name, more = {}) => ({
  interactingPartyName: name,
  interactingPartyIdentifier: { type: 'EUID', identifier: `EUID-${name.length}` },
  interactingPartyContact: ['DE', 'https://www.acme.example', 'privacy@acme.example'],
  listOfClaimsRequested: [{ claims: ['family_name', 'birthdate', 'nationalities'] }],
  listOfClaimsPresented: [{ claims: ['family_name', 'birthdate'] }],
  ...more,
});

export const transaction = (id, fields) => ({
  transactionIdentifier: id,
  time: '2026-07-29T09:11:20',
  transactionType: 'Presentation',
  transactionResult: 'Completed',
  ...fields,
});

export const MIGRATION = {
  transactionLog: [
    transaction('1', { presentation: shownTo('Acme Mobility GmbH') }),
    transaction('2', {
      time: '2026-08-02T17:00:00',
      presentation: shownTo('<b>Hotel</b> Seeblick', {
        interactingPartyContact: ['AT', 'mailto:rezeption@seeblick.example'],
      }),
    }),
    transaction('3', {
      transactionResult: 'NotCompleted',
      presentation: shownTo('Nosy Ltd', {
        listOfClaimsPresented: [],
        reasonOfNoncompletion: 'Declined by the user',
      }),
    }),
  ],
  listOfCredentials: [{ credentialIdentifier: 'pid' }],
  nonDeviceBoundCredentials: [{ format: 'dc+sd-jwt', credential: SECRET_CREDENTIAL }],
};

export const walletFile = (content, passphrase, p2c = 8192) =>
  new CompactEncrypt(Buffer.from(JSON.stringify(content)))
    .setProtectedHeader({ alg: 'PBES2-HS256+A128KW', enc: 'A128GCM' })
    .setKeyManagementParameters({ p2c })
    .encrypt(Buffer.from(passphrase));
