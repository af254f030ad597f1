// The entry point of the verifier as one HTML file. It trusts nothing, and its policy allows no request.
import '../styles/all.css';
import { type ReactNode } from 'react';
import { createRoot } from 'react-dom/client';
import { IntlProvider, useTranslations } from 'use-intl';
import { OpenSaved } from '@/components/verify/open-saved';
import { Verifier } from '@/components/verify/verifier';
import common from '@/messages/en/common.json';
import errors from '@/messages/en/errors.json';
import letter from '@/messages/en/letter.json';
import privacy from '@/messages/en/privacy.json';
import verify from '@/messages/en/verify.json';

function OfflineVerifier(): ReactNode {
  const t = useTranslations('verify');
  return (
    <main className="page">
      <div className="prose stack">
        <h1>{t('title')}</h1>
        <p className="lead no-print">{t('offline.lead')}</p>
        <Verifier given={{}} />
        <OpenSaved />
        <p className="hint no-print">{privacy.credits.text}</p>
      </div>
    </main>
  );
}

createRoot(document.body.appendChild(document.createElement('div'))).render(
  <IntlProvider
    locale="en-GB"
    timeZone="UTC"
    messages={{ categories: letter.categories, common, errors, verify }}
  >
    <OfflineVerifier />
  </IntlProvider>,
);
