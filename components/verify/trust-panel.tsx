import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { type Bytes, utf8 } from '@/lib/core/bytes';
import { readHeader } from '@/lib/core/timestamp/bitcoin';
import { MAX_TRUST_BYTES, readTrust, type Trust } from '@/lib/core/verify/trust';
import { Actions, Button } from '../ui/button';
import { Form, Select, TextArea, TextField } from '../ui/fields';
import { FileButton } from '../ui/file-button';
import { Card, Details } from '../ui/layout';
import { ErrorNotice } from '../ui/notice';
import { useAction } from '../ui/use-action';

export type LookUp = (height: number) => Promise<Bytes>;

interface Props {
  readonly trust: Trust;
  readonly blocksWanted: readonly number[];
  readonly lookUp?: LookUp;
  readonly siteLists?: () => Promise<Partial<Trust>>;
  readonly onAdd: (more: Partial<Trust>) => void;
  readonly onReset?: () => void;
}

export function TrustPanel({
  trust,
  blocksWanted,
  lookUp,
  siteLists,
  onAdd,
  onReset,
}: Props): ReactNode {
  const t = useTranslations('verify.trust');
  const [typed, setTyped] = useState({ fingerprint: '', height: '', header: '' });
  const { busy, error, run } = useAction();
  const height = blocksWanted.find((wanted) => String(wanted) === typed.height) ?? blocksWanted[0];

  const addFiles = async (files: File[]): Promise<void> => {
    for (const file of files)
      onAdd(
        await readTrust(new Uint8Array(await file.slice(0, MAX_TRUST_BYTES + 1).arrayBuffer())),
      );
  };
  const addFingerprint = async (): Promise<void> => {
    onAdd(await readTrust(utf8(typed.fingerprint)));
    setTyped({ ...typed, fingerprint: '' });
  };
  const addHeader = (at: number): Promise<void> => {
    onAdd({ headers: [{ height: at, header: readHeader(typed.header) }] });
    setTyped({ ...typed, header: '' });
    return Promise.resolve();
  };
  const fetchHeaders = async (fetchOne: LookUp): Promise<void> => {
    for (const at of blocksWanted.slice(0, 100))
      onAdd({ headers: [{ height: at, header: await fetchOne(at) }] });
  };

  return (
    <div className="no-print">
      <Card title={t('title')}>
        <p>{t('lead')}</p>
        <p>{t('lists')}</p>
        <p className="hint" role="status">
          {t('now', {
            keys: trust.instances.length,
            certificates: trust.authorities.length,
            headers: trust.headers.length,
            lists: trust.lists.length,
            providers: trust.providerKeys.length,
          })}
        </p>
        <ErrorNotice error={error} />
        <Actions>
          <FileButton
            label={t('addFile')}
            pick="files"
            onPick={(files) => run(() => addFiles(files))}
          />
          {lookUp && height !== undefined && (
            <Button busy={busy} onClick={() => run(() => fetchHeaders(lookUp))}>
              {t('lookUp')}
            </Button>
          )}
          {siteLists && trust.lists.length === 0 && (
            <Button busy={busy} onClick={() => run(async () => onAdd(await siteLists()))}>
              {t('siteLists')}
            </Button>
          )}
          {onReset && (
            <Button look="link" onClick={onReset}>
              {t('reset')}
            </Button>
          )}
        </Actions>
        {lookUp && height !== undefined && <p className="hint">{t('lookUpHint')}</p>}
        <Details summary={t('typeFingerprint')}>
          <Form onSubmit={() => run(addFingerprint)}>
            <TextField
              id="fingerprint"
              label={t('fingerprint')}
              hint={t('fingerprintHint')}
              autoComplete="off"
              value={typed.fingerprint}
              onChange={(fingerprint) => setTyped({ ...typed, fingerprint })}
            />
            <Button type="submit">{t('addFingerprint')}</Button>
          </Form>
        </Details>
        {height !== undefined && (
          <Details summary={t('typeHeader')}>
            <Form onSubmit={() => run(() => addHeader(height))}>
              <Select
                id="height"
                label={t('height')}
                value={String(height)}
                onChange={(value) => setTyped({ ...typed, height: value })}
              >
                {blocksWanted.map((wanted) => (
                  <option key={wanted}>{wanted}</option>
                ))}
              </Select>
              <TextArea
                id="header"
                label={t('header')}
                hint={t('headerHint')}
                value={typed.header}
                onChange={(header) => setTyped({ ...typed, header })}
              />
              <Button type="submit">{t('addHeader')}</Button>
            </Form>
          </Details>
        )}
      </Card>
    </div>
  );
}
