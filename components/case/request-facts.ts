import { useFormatter, useTranslations } from 'next-intl';
import type { RequestContent } from '@/lib/core/request/statement';
import { LANGUAGES } from '@/lib/core/text/language';
import type { LabelledValue } from '../ui/layout';

/** The rows of `identifiers` are also included in `person`. */
type RequestFacts = Record<'company' | 'person' | 'identifiers' | 'data', LabelledValue[]>;

/**
 * Returns a request as labelled rows. The person who reviews it and the company that reads it see
 * the same rows.
 */
export const useRequestFacts = (content: RequestContent): RequestFacts =>
  useFactsOfRequest()(content);

export function useFactsOfRequest(): (content: RequestContent) => RequestFacts {
  const t = useTranslations('common.facts');
  const category = useTranslations('categories');
  const format = useFormatter();
  return (content) => {
    const { controller, answerer, channel, language, person, scope, formats, receiver } = content;
    const identifiers = content.identifiers.map(({ label, value }): LabelledValue => [
      label,
      value,
    ]);
    return {
      identifiers,
      company: [
        [t('name'), controller.name],
        [t('channel'), channel && t(`channels.${channel.kind}`)],
        [t('webform'), channel?.kind === 'webform' && channel.url],
        answerer.kind === 'address'
          ? [t('email'), answerer.address]
          : [t('domain'), answerer.domain],
        [t('address'), controller.postalAddress.join('\n')],
        [
          t('country'),
          controller.country
            ? format.displayName(controller.country, { type: 'region' })
            : t('elsewhere'),
        ],
        [t('language'), language && LANGUAGES[language].name],
      ],
      person: [
        [t('name'), person.name],
        [t('email'), person.email],
        [t('address'), person.postalAddress.join('\n')],
        ...identifiers,
      ],
      data: [
        [t('rights'), t(scope.access ? 'portabilityAndAccess' : 'portability')],
        [t('data'), scope.categories.map((name) => category(name)).join('\n') || t('everything')],
        [t('details'), scope.details],
        [t('formats'), formats.join(', ').toUpperCase() || t('anyFormat')],
        [t('receiver'), receiver && `${receiver.name}\n${receiver.address}`],
        [t('purpose'), receiver?.purpose],
        [t('supersedes'), content.supersedes],
        [
          t('follows'),
          content.follows &&
            `${content.follows.case} (${content.follows.day}, ${new URL(content.follows.origin).host})`,
        ],
      ],
    };
  };
}
