import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { Actions } from '../ui/button';
import { Icon } from '../ui/icon';

export function FrontPage(): ReactNode {
  const t = useTranslations('site.front');
  return (
    <div className="stack loose">
      <section className="hero stack">
        <h1>{t('title')}</h1>
        <p className="lead">{t('lead')}</p>
        <Actions>
          <a className="button primary" href="/request">
            {t('start')}
          </a>
          <span className="hint">{t('terms')}</span>
        </Actions>
      </section>

      <section className="roles" aria-label={t('diagram')}>
        <Role name="company" />
        <div className="arrows">
          <p className="arrow to-company">{t('requestArrow')}</p>
          <p className="arrow to-person">{t('dataArrow')}</p>
        </div>
        <Role name="person" />
        <div className="arrows">
          <p className="arrow to-authority">{t('evidenceArrow')}</p>
        </div>
        <Role name="authority" />
      </section>

      <section className="columns">
        {(['identity', 'secrecy', 'proof'] as const).map((point) => (
          <div key={point} className="stack tight">
            <h2>{t(`${point}.title`)}</h2>
            <p className="muted">{t(`${point}.text`)}</p>
          </div>
        ))}
      </section>
    </div>
  );
}

function Role({ name }: { name: 'person' | 'company' | 'authority' }): ReactNode {
  const t = useTranslations('site.front');
  return (
    <div className={`role ${name}`}>
      <Icon name={name} />
      <h2>{t(`${name}.title`)}</h2>
      <p>{t(`${name}.text`)}</p>
    </div>
  );
}
