'use client';

import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { pageApi } from '@/lib/browser/instance';
import type { InstanceDescription } from '@/lib/core/api/instance';
import { ensure } from '@/lib/core/errors';
import type { Trust } from '@/lib/core/verify/trust';
import { Card } from '../ui/layout';
import type { LookUp } from './trust-inputs';
import { Verifier } from './verifier';

const lookUp: LookUp = async (height) =>
  (await pageApi().call('readBlockHeader', { height: String(height) })).header;

async function siteLists(): Promise<Partial<Trust>> {
  const { countries } = await pageApi().call('readTrustedLists', {});
  ensure(countries.length > 0, 'lists-absent');
  return { lists: countries };
}

/**
 * The verifier on an instance's own site. It trusts that instance's key from the start, because
 * whoever runs this page's code trusts the instance already.
 */
export function VerifyPage({
  instance: { fingerprint, key, blockHeaders },
}: {
  instance: InstanceDescription;
}): ReactNode {
  const t = useTranslations('verify');
  return (
    <div className="prose stack">
      <h1>{t('title')}</h1>
      <p className="lead no-print">{t('lead')}</p>
      <p className="hint">{t('trustsSite')}</p>
      <Verifier
        given={{ instances: [{ fingerprint, key }] }}
        lookUp={blockHeaders ? lookUp : undefined}
        siteLists={siteLists}
      />
      <div className="no-print">
        <Card title={t('offline.title')}>
          <p>{t('offline.text')}</p>
          <a href="/offline/handback-verifier.html" download>
            {t('offline.download')}
          </a>
          <a href="/.well-known/handback.json" download>
            {t('offline.key')}
          </a>
        </Card>
      </div>
    </div>
  );
}
