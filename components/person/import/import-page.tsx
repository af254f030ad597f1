'use client';

import { useTranslations } from 'next-intl';
import { type ReactNode, useMemo, useState } from 'react';
import type { InstanceDescription } from '@/lib/core/api/instance';
import {
  ensureExportSize,
  type LockedExport,
  openExportFile,
  readExportFile,
} from '@/lib/core/log/envelope';
import { type Imported, readImport } from '@/lib/core/log/migration';
import { recipientsIn } from '@/lib/core/log/recipients';
import { Button } from '../../ui/button';
import { DropZone } from '../../ui/drop-zone';
import { Form, TextField } from '../../ui/fields';
import { FileButton } from '../../ui/file-button';
import { ViewHeading } from '../../ui/layout';
import { ErrorNotice, Notice, Waiting } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { useTexts } from '../../ui/use-texts';
import { MovedCaseRow } from './moved-case';
import { Recipients } from './recipients';
import { Restoring } from './restoring';

/**
 * Opens an export from another instance or from a wallet. The file is read only in this browser.
 */
export function ImportPage({ instance }: { instance: InstanceDescription }): ReactNode {
  const t = useTranslations('ownData.import');
  const { language } = useTexts();
  const [chosen, setChosen] = useState<{ name: string; file: LockedExport }>();
  const [passphrase, setPassphrase] = useState('');
  const [imported, setImported] = useState<Imported>();
  const { busy, error, run } = useAction();

  const open = async (file: LockedExport): Promise<void> => {
    setImported(readImport(await openExportFile(file, passphrase), language));
    // Drop the file, so that only the imported data stays in memory.
    setChosen(undefined);
    setPassphrase('');
  };
  const choose = ([picked]: readonly File[]): void =>
    run(async () => {
      if (!picked) return;
      setChosen(undefined);
      ensureExportSize(picked.size);
      const file = await readExportFile(new Uint8Array(await picked.arrayBuffer()));
      if ('content' in file) await open(file);
      else setChosen({ name: picked.name, file });
    });

  return (
    <div className="prose stack">
      {imported ? (
        <Contents imported={imported} instance={instance} onClose={() => setImported(undefined)} />
      ) : (
        <>
          <ViewHeading>{t('title')}</ViewHeading>
          <p>{t('lead')}</p>
          <DropZone onDrop={(transfer) => choose(Array.from(transfer.files))}>
            <strong>{chosen ? <bdi>{chosen.name}</bdi> : t('drop')}</strong>
            <FileButton label={t('choose')} pick="file" onPick={choose} />
            <span className="hint">{t('private')}</span>
          </DropZone>
          <ErrorNotice error={error} />
          {chosen && (
            <Form onSubmit={() => run(() => open(chosen.file))}>
              <TextField
                id="passphrase"
                label={t('passphrase')}
                autoComplete="off"
                autoCapitalize="none"
                autoFocus
                value={passphrase}
                onChange={setPassphrase}
              />
              <Button type="submit" look="primary" busy={busy}>
                {t('open')}
              </Button>
            </Form>
          )}
          {busy && <Waiting>{t('working')}</Waiting>}
        </>
      )}
    </div>
  );
}

function Contents({
  imported,
  instance,
  onClose,
}: {
  imported: Imported;
  instance: InstanceDescription;
  onClose: () => void;
}): ReactNode {
  const t = useTranslations('ownData.import');
  const { kind, log, cases, skipped } = imported;
  const recipients = useMemo(() => recipientsIn(log), [log]);
  return (
    <Restoring imported={imported} practice={instance.practice}>
      {(card) => (
        <>
          <ViewHeading>{t(`titles.${kind}`)}</ViewHeading>
          <p className="lead">{t('holds', { entries: log.length, cases: cases.length })}</p>
          {skipped > 0 && <Notice tone="warn">{t('skipped', { count: skipped })}</Notice>}
          {recipients.length > 0 && <Recipients recipients={recipients} />}
          {card}
          {cases.length > 0 && (
            <section className="stack">
              <h2>{t('cases')}</h2>
              <ul className="plain stack tight">
                {cases.toReversed().map((moved) => (
                  <MovedCaseRow key={moved.id} moved={moved} instance={instance} />
                ))}
              </ul>
            </section>
          )}
          <Button look="link" onClick={onClose}>
            {t('close')}
          </Button>
        </>
      )}
    </Restoring>
  );
}
