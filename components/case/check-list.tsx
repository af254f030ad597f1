import type { ReactNode } from 'react';
import { type Check, groupsOf } from '@/lib/core/verify/report';
import { IconList } from '../ui/icon';
import { useTexts } from '../ui/use-texts';

const ICONS = { fail: 'no', proof: 'yes', operator: 'company', unconfirmed: 'unknown' } as const;

/** Lists the verifier's checks, grouped by how far each can be relied on. */
export function CheckList({ checks }: { checks: readonly Check[] }): ReactNode {
  return groupsOf(checks, useTexts()).map(({ name, title, members }) => (
    <section key={name} className="stack tight" data-checks={name}>
      <h3>{title}</h3>
      <IconList icon={ICONS[name]} items={members.map(({ detail }) => detail)} />
    </section>
  ));
}
