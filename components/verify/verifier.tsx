'use client';

import { useTranslations } from 'next-intl';
import { type ReactNode, useCallback, useState } from 'react';
import type { Bytes } from '@/lib/core/bytes';
import { isHandbackError } from '@/lib/core/errors';
import { ensureEvidenceSize } from '@/lib/core/evidence/archive';
import { sha256Bulk } from '@/lib/core/keys/hash';
import { toInstant } from '@/lib/core/time';
import { joinTrust, type Trust } from '@/lib/core/verify/trust';
import { verifyFile } from '@/lib/core/verify/verify';
import { DropZone } from '../ui/drop-zone';
import { FileButton } from '../ui/file-button';
import { Icon } from '../ui/icon';
import { ErrorNotice, Notice, Waiting } from '../ui/notice';
import { useLoaded } from '../ui/use-loaded';
import { ReportView } from './report-view';
import { hasSteps, StepsToValid } from './steps-to-valid';
import { looksLikeTrust, OfferedTrust, type SiteHelp } from './trust-inputs';
import { TrustPanel } from './trust-panel';
import { useTexts } from '../ui/use-texts';

interface Props extends SiteHelp {
  /** What is trusted before the reader adds anything. */
  readonly given: Partial<Trust>;
  /** A file to check straight away. If it is given, the reader cannot choose another. */
  readonly first?: { readonly name: string; readonly bytes: Bytes };
}

async function bytesOf(file: File): Promise<Bytes> {
  ensureEvidenceSize(file.size);
  return new Uint8Array(await file.arrayBuffer());
}

/** Reads files in this browser, and sends none of them anywhere. */
export function Verifier({ given, first, lookUp, siteLists }: Props): ReactNode {
  const t = useTranslations('verify');
  const [files, setFiles] = useState<{ evidence?: File; stamped?: File }>(() => ({
    evidence: first && new File([first.bytes], first.name),
  }));
  const [added, setAdded] = useState<readonly Partial<Trust>[]>([]);
  const [offered, setOffered] = useState<File>();
  const texts = useTexts();
  const [start] = useState(given);

  const check = useCallback(async () => {
    if (!files.evidence) return undefined;
    const bytes = await bytesOf(files.evidence);
    const report = await verifyFile(
      bytes,
      joinTrust(start, ...added),
      files.stamped && (await bytesOf(files.stamped)),
      texts,
    );
    const [digest, time] = [await sha256Bulk(bytes), toInstant(new Date())];
    return { report, name: files.evidence.name, digest, time };
  }, [files, start, added, texts]);
  const { settled, value, error } = useLoaded(check);
  const choose = (chosen: readonly File[]): void => {
    const evidence = chosen.find((file) => !looksLikeTrust(file));
    if (evidence) setFiles({ evidence });
    setOffered(chosen.find(looksLikeTrust));
  };
  const add = (...more: Partial<Trust>[]): void => {
    setAdded((old) => [...old, ...more]);
    setOffered(undefined);
  };
  const guided = value && hasSteps(value.report);

  return (
    <>
      {!first && (
        <DropZone onDrop={(transfer) => choose(Array.from(transfer.files))}>
          <Icon name="authority" />
          <strong>{t('drop')}</strong>
          <FileButton label={t('choose')} pick="file" onPick={choose} />
          <span className="hint">{t('kinds')}</span>
        </DropZone>
      )}
      {offered && <OfferedTrust file={offered} onAdd={add} />}
      {files.evidence && !settled && <Waiting>{t('working')}</Waiting>}
      {isHandbackError(error, 'stamp-without-file') ? (
        <Notice>
          <p>{t('needsFile')}</p>
          <FileButton
            label={t('chooseStamped')}
            pick="file"
            onPick={([stamped]) => setFiles({ ...files, stamped })}
          />
        </Notice>
      ) : (
        <ErrorNotice error={error} />
      )}
      {value && (
        <ReportView {...value}>
          {guided && <StepsToValid report={value.report} lookUp={lookUp} onAdd={add} />}
        </ReportView>
      )}
      {files.evidence && (
        <TrustPanel
          trust={joinTrust(start, ...added)}
          blocksWanted={value && !guided ? value.report.blocksWanted : []}
          lookUp={lookUp}
          siteLists={siteLists}
          onAdd={add}
          onReset={added.length > 0 ? () => setAdded([]) : undefined}
        />
      )}
    </>
  );
}
