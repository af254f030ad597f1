import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { fullName } from '@/lib/core/identity/name';
import { Actions, Button } from '../../ui/button';
import { Choice, Fieldset } from '../../ui/fields';
import { Card, Facts } from '../../ui/layout';
import { ErrorNotice, Notice } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { useFormats } from '../../ui/use-formats';
import { type CardProps, visit } from './card-props';

export function EidCard({ unsent, instance, preview, onChange }: CardProps): ReactNode {
  const t = useTranslations('identity.eid');
  const wallet = useTranslations('identity.wallet');
  const { day } = useFormats();
  const { busy, error, run } = useAction();
  const { eid } = preview.proven;
  const { surplus = [] } = preview.progress;
  // The letter states what is proven, so the login cannot change once the letter is signed.
  const fixed = preview.signed !== undefined;
  const change = (work: () => Promise<void>): void => run(() => work().then(() => onChange()));
  if (!eid && instance.eidProviders.length === 0) return null;

  if (!eid) {
    return (
      <Card title={t('title')}>
        <p>{t('lead')}</p>
        <ErrorNotice error={error} />
        {fixed && <p className="hint">{t('fixed')}</p>}
        {!fixed && (
          <Actions>
            {instance.eidProviders.map(({ id, name }) => (
              <Button key={id} busy={busy} onClick={() => run(() => visit(unsent.startLogin(id)))}>
                {t('logIn', { provider: name })}
              </Button>
            ))}
          </Actions>
        )}
      </Card>
    );
  }
  const { person, provider, level, tokenChecked: shown } = eid;
  const byWallet = 'wallet' in eid;
  return (
    <Card title={byWallet ? wallet('title') : t('title')}>
      <Notice tone="good" title={byWallet ? wallet('done') : t('done')}>
        {instance.practice && <p>{t('practice')}</p>}
      </Notice>
      <Facts
        facts={[
          [t('name'), fullName(person)],
          [t('born'), person.birthDate && day(person.birthDate)],
          [t('provider'), provider],
          [t('level'), t(`levels.${level}`)],
          ...(shown ? surplus : []),
        ]}
      />
      <ErrorNotice error={error} />
      {surplus.length === 0 && (
        <p className="hint">{byWallet ? wallet('nothingMore') : t('nothingMore')}</p>
      )}
      {surplus.length > 0 && !fixed && (
        <Fieldset id="token" label={t('token')}>
          <Choice
            group="token"
            label={t('keep')}
            hint={t('keepHint')}
            checked={!shown}
            onChange={() => change(() => unsent.showToken(false))}
          />
          <Choice
            group="token"
            label={t('show')}
            hint={t('showHint', {
              claims: surplus
                .map(([claim, value]) => `${claim} (${value.slice(0, 60)})`)
                .join(', '),
            })}
            checked={shown}
            onChange={() => change(() => unsent.showToken(true))}
          />
        </Fieldset>
      )}
      {fixed ? (
        <p className="hint">{t('fixed')}</p>
      ) : (
        <Button look="link" busy={busy} onClick={() => change(() => unsent.removeLogin())}>
          {t('remove')}
        </Button>
      )}
    </Card>
  );
}
