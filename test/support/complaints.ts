import { authorityById } from '@/lib/core/complaint/authorities';

/** A complaint to the authority of the person's own country, with nothing added. */
export const plainComplaint = (grounds) => ({
  authority: authorityById('AT'),
  connection: 'residence',
  grounds,
  ownWords: '',
  postalAddress: [],
  manifests: false,
});
