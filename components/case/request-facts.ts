import { useFormatter, useTranslations } from 'next-intl';
import type { RequestContent } from '@/lib/core/request/statement';
import type { Fact } from '../ui/layout';

/** A request as rows, the same for the person who reviews it and the company that reads it. */
export function useRequestFacts(
  content: RequestContent,
): Record<'company' | 'person' | 'data', Fact[]> {
  const t = useTranslations('common.facts');
  const category = useTranslations('categories');
  const format = useFormatter();
  const { controller, answerer, person, identifiers, scope, formats } = content;
  return {
    company: [
      [t('name'), controller.name],
      [t('email'), answerer.address],
      [t('address'), controller.postalAddress.join('\n')],
      [
        t('country'),
        controller.country
          ? format.displayName(controller.country, { type: 'region' })
          : t('elsewhere'),
      ],
    ],
    person: [
      [t('name'), person.name],
      [t('email'), person.email],
      [t('address'), person.postalAddress.join('\n')],
      ...identifiers.map(({ label, value }): Fact => [label, value]),
    ],
    data: [
      [t('rights'), t(scope.access ? 'portabilityAndAccess' : 'portability')],
      [t('data'), scope.categories.map((name) => category(name)).join('\n') || t('everything')],
      [t('details'), scope.details],
      [t('formats'), formats.join(', ').toUpperCase() || t('anyFormat')],
      [t('supersedes'), content.supersedes],
    ],
  };
}
