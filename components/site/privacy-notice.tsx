import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { printFingerprint } from '@/lib/core/text/line';
import { Actions } from '../ui/button';
import { IconList } from '../ui/icon';
import { Facts } from '../ui/layout';
import { Notice } from '../ui/notice';
import { PrintButton } from '../ui/print-button';

const Section = ({
  id,
  title,
  children,
}: {
  id?: string;
  title: string;
  children: ReactNode;
}): ReactNode => (
  <section id={id} className="stack tight">
    <h2>{title}</h2>
    {children}
  </section>
);

/** The privacy notice. The person and the company get the same facts, plus a section each. */
export function PrivacyNotice({
  instance,
  reader,
}: {
  instance: InstanceDescription;
  reader: 'person' | 'company';
}): ReactNode {
  const t = useTranslations('privacy');
  const { operator, retention, origin, fingerprint, calendars, storage } = instance;
  const providers = [...instance.eidProviders.map(({ name }) => name), instance.signingService]
    .filter(Boolean)
    .join(', ');
  return (
    <article className="prose stack">
      <h1>{t(`${reader}.title`)}</h1>
      <p className="lead">{t(`${reader}.lead`)}</p>
      <Actions>
        <PrintButton />
      </Actions>

      <Section title={t('operator.title')}>
        {!operator && <Notice tone="warn">{t('operator.none')}</Notice>}
        <Facts
          facts={[
            [t('operator.name'), operator && `${operator.name}\n${operator.address}`],
            [t('operator.email'), operator?.email],
            [t('operator.hosting'), operator?.hosting],
            [t('operator.site'), origin],
            [t('operator.key'), printFingerprint(fingerprint)],
          ]}
        />
      </Section>

      <Section title={t('cannot.title')}>
        <IconList icon="no" items={[t('cannot.files'), t('cannot.keys'), t('cannot.names')]} />
      </Section>

      <Section title={t('can.title')}>
        <IconList
          icon="yes"
          items={[
            t('can.request'),
            providers && t('can.identity', { providers }),
            instance.wallet && t('can.wallet'),
            t('can.addresses'),
            t('can.receivers'),
            t('can.sizes'),
            t('can.ip'),
          ]}
        />
        {instance.directMail && <p>{t('can.direct')}</p>}
        {storage.bucket && <p>{t('can.bucket')}</p>}
        <p>
          {t('can.others', {
            calendars: [...calendars.map((url) => new URL(url).host), instance.timestampAuthority]
              .filter(Boolean)
              .join(', '),
          })}
        </p>
      </Section>

      <Section title={t('keeps.title')}>
        <Facts
          facts={[
            [t('keeps.outbox'), t('keeps.outboxValue')],
            [t('keeps.uploads'), t('keeps.uploadsValue', { days: retention.uploadDays })],
            [t('keeps.deliveries'), t('keeps.deliveriesValue', { days: retention.deliveryDays })],
            [t('keeps.cases'), t('keeps.casesValue', { days: retention.caseDays })],
            [
              t('keeps.frozen'),
              t('keeps.frozenValue', {
                days: Math.min(
                  Math.max(retention.frozenDays, retention.deliveryDays),
                  retention.caseDays,
                ),
              }),
            ],
            [t('keeps.vault'), t('keeps.vaultValue')],
            [t('keeps.tokens'), t('keeps.tokensValue')],
            [t('keeps.inboxes'), t('keeps.inboxesValue', { days: retention.caseDays })],
            [t('keeps.counters'), t('keeps.countersValue')],
            [t('keeps.blocks'), t('keeps.blocksValue')],
          ]}
        />
        <p>{t(`keeps.deleted.${storage.database}`)}</p>
      </Section>

      <Section title={t('trust.title')}>
        <p>{t('trust.code')}</p>
        <p>{t('trust.link')}</p>
      </Section>

      <Section title={t(`${reader}.standingTitle`)}>
        <p>{t(`${reader}.basis`)}</p>
        <p>{t(`${reader}.rights`)}</p>
        <p>{t(`${reader}.browser`)}</p>
      </Section>

      {reader === 'person' && (
        <Section id="credits" title={t('credits.title')}>
          <p>{t('credits.text')}</p>
        </Section>
      )}
    </article>
  );
}
