import { getRequestConfig } from 'next-intl/server';
import answer from '@/messages/en/answer.json';
import cases from '@/messages/en/cases.json';
import common from '@/messages/en/common.json';
import complaint from '@/messages/en/complaint-wizard.json';
import errors from '@/messages/en/errors.json';
import identity from '@/messages/en/identity.json';
import letter from '@/messages/en/letter.json';
import privacy from '@/messages/en/privacy.json';
import request from '@/messages/en/request.json';
import site from '@/messages/en/site.json';
import tokens from '@/messages/en/tokens.json';
import verify from '@/messages/en/verify.json';

const messages = {
  answer,
  cases,
  categories: letter.categories,
  common,
  complaint,
  errors,
  identity,
  privacy,
  request,
  site,
  tokens,
  verify,
};

declare module 'next-intl' {
  interface AppConfig {
    Messages: typeof messages;
  }
}

// Calendar days are formatted in UTC. Times are shown in the reader's own zone by `useTimes`.
export default getRequestConfig(() => ({ locale: 'en-GB', timeZone: 'UTC', messages }));
