import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { ViewHeading } from '../../ui/layout';
import { fragmentLink } from '../../ui/use-fragment';
import { KeysView } from './keys-view';
import { LeaveView } from './leave-view';
import { LogView } from './log-view';
import { MergeView } from './merge-view';
import type { VaultProps } from './vault-props';

/** The pages about all of a person's requests, at `/cases#<name>`. */
const PAGES = { log: LogView, leave: LeaveView, keys: KeysView, merge: MergeView };

export const isVaultPage = (name = ''): name is keyof typeof PAGES => Object.hasOwn(PAGES, name);

export function VaultPage({
  name,
  ...props
}: VaultProps & { name: keyof typeof PAGES }): ReactNode {
  const t = useTranslations();
  const View = PAGES[name];
  return (
    <div className="prose stack" key={name}>
      <a className="no-print" {...fragmentLink('')}>
        {t('cases.all')}
      </a>
      {name !== 'keys' && <ViewHeading>{t(`ownData.${name}.title`)}</ViewHeading>}
      <View {...props} />
    </div>
  );
}
