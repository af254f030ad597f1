import { useTranslations } from 'next-intl';
import type { ReactNode } from 'react';
import { PUBLIC_SOURCE } from '@/lib/core/directory/source';
import { type CompanyDraft, NO_COMPANY } from '@/lib/core/request/company-draft';
import { Button } from '../../ui/button';
import { FileButton } from '../../ui/file-button';
import { Details } from '../../ui/layout';
import { ErrorNotice, Notice, Waiting } from '../../ui/notice';
import { useAction } from '../../ui/use-action';

const PRACTICE_COMPANY: CompanyDraft = {
  ...NO_COMPANY,
  companyName: 'Practice Company Ltd',
  companyEmail: 'privacy@practice-company.example',
  companyDomain: 'practice-company.example',
  webform: 'https://practice-company.example/privacy',
  companyAddress: '1 Example Quay\nDublin',
  country: 'IE',
};

interface Props {
  readonly onPick: (company: CompanyDraft) => void;
  /** Called after a directory is imported. Omit it if there is one already, to hide the import. */
  readonly onImported?: () => void;
}

export function PracticeStart({ onPick, onImported }: Props): ReactNode {
  const t = useTranslations('request.company');
  const { busy, error, run } = useAction();
  const add = async (file: File): Promise<void> => {
    await (await import('@/lib/browser/practice-directory')).importArchive(file);
    onImported?.();
  };
  return (
    <Notice>
      <div className="spread">
        {t('practice')}
        <Button onClick={() => onPick(PRACTICE_COMPANY)}>{t('usePractice')}</Button>
      </div>
      {onImported && (
        <Details summary={t('import.title')}>
          <p>
            {t.rich('import.how', {
              archive: (text) => (
                <a href={PUBLIC_SOURCE.archive} rel="noreferrer">
                  {text}
                </a>
              ),
            })}
          </p>
          <ErrorNotice error={error} />
          <FileButton
            label={t('import.choose')}
            pick="file"
            onPick={([file]) => file && run(() => add(file))}
          />
          {busy && <Waiting>{t('import.working')}</Waiting>}
        </Details>
      )}
    </Notice>
  );
}
