// The entry point of the offline verifier, which is a single HTML file. It starts with no trusted
// keys, and its Content Security Policy allows no network request.
import '../styles/all.css';
import { type ReactNode } from 'react';
import { createRoot } from 'react-dom/client';
import { IntlProvider, useTranslations } from 'use-intl';
import { LanguageMenu } from '@/components/ui/language-menu';
import { OpenSaved } from '@/components/verify/open-saved';
import { Verifier } from '@/components/verify/verifier';
import { firstLanguage, type Language, LANGUAGES } from '@/lib/core/text/language';
import { textsIn } from '@/lib/core/text/texts';
import { pageMessages } from '../messages';

function OfflineVerifier(): ReactNode {
  const t = useTranslations();
  return (
    <main className="page">
      <div className="prose stack">
        <div className="spread">
          <h1>{t('verify.title')}</h1>
          <LanguageMenu onChange={(language) => void show(language)} />
        </div>
        <p className="lead no-print">{t('verify.offline.lead')}</p>
        <Verifier given={{}} />
        <OpenSaved />
        <p className="hint no-print">{t('privacy.credits.text')}</p>
      </div>
    </main>
  );
}

const root = createRoot(document.body.appendChild(document.createElement('div')));

async function show(language: Language): Promise<void> {
  const [messages] = await Promise.all([pageMessages(language), textsIn(language)]);
  const { locale } = LANGUAGES[language];
  document.documentElement.lang = locale;
  root.render(
    <IntlProvider locale={locale} timeZone="UTC" messages={messages}>
      <OfflineVerifier />
    </IntlProvider>,
  );
}

void show(firstLanguage(...navigator.languages));
