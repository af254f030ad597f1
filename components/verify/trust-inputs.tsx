import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { type Bytes, utf8 } from '@/lib/core/bytes';
import { readHeader } from '@/lib/core/timestamp/bitcoin';
import { MAX_TRUST_BYTES, readTrust, type Trust } from '@/lib/core/verify/trust';
import { Button } from '../ui/button';
import { Form, Select, TextArea, TextField } from '../ui/fields';
import { FileButton } from '../ui/file-button';
import { Details } from '../ui/layout';
import { ErrorNotice, Notice } from '../ui/notice';
import { useAction } from '../ui/use-action';

// The ways in which a reader gives the verifier something to trust.

export type LookUp = (height: number) => Promise<Bytes>;

/** Sources of trust that need a server, and that the offline verifier therefore lacks. */
export interface SiteHelp {
  readonly lookUp?: LookUp;
  readonly siteLists?: () => Promise<Partial<Trust>>;
}

export interface Adding {
  readonly onAdd: (...more: Partial<Trust>[]) => void;
}

const trustIn = async (file: File): Promise<Partial<Trust>> =>
  readTrust(new Uint8Array(await file.slice(0, MAX_TRUST_BYTES + 1).arrayBuffer()));

export const looksLikeTrust = ({ name }: File): boolean => /\.(json|pem|crt|cer|der)$/i.test(name);

/**
 * Asks whether to trust a key file that the reader chose in the field for evidence. It is not
 * trusted automatically, because it may have come from whoever sent the evidence.
 */
export function OfferedTrust({ file, onAdd }: Adding & { file: File }): ReactNode {
  const t = useTranslations('verify.trust');
  return (
    <Notice>
      <p>{t('offered', { name: file.name })}</p>
      <FetchedTrust label={t('addOffered')} fetch={() => trustIn(file)} onAdd={onAdd} />
    </Notice>
  );
}

export function TrustFile({ label, onAdd }: Adding & { label: string }): ReactNode {
  const { error, run } = useAction();
  return (
    <>
      <ErrorNotice error={error} />
      <FileButton
        label={label}
        pick="files"
        onPick={(files) => run(async () => onAdd(...(await Promise.all(files.map(trustIn)))))}
      />
    </>
  );
}

export function FetchedTrust({
  label,
  fetch,
  onAdd,
}: Adding & { label: string; fetch: () => Promise<Partial<Trust>> }): ReactNode {
  const { busy, error, run } = useAction();
  return (
    <>
      <ErrorNotice error={error} />
      <Button busy={busy} onClick={() => run(async () => onAdd(await fetch()))}>
        {label}
      </Button>
    </>
  );
}

export function TypedFingerprint({ onAdd }: Adding): ReactNode {
  const t = useTranslations('verify.trust');
  const [typed, setTyped] = useState('');
  const { error, run } = useAction();
  return (
    <Details summary={t('typeFingerprint')}>
      <Form onSubmit={() => run(async () => onAdd(await readTrust(utf8(typed))))}>
        <ErrorNotice error={error} />
        <TextField
          id="fingerprint"
          label={t('fingerprint')}
          hint={t('fingerprintHint')}
          autoComplete="off"
          value={typed}
          onChange={setTyped}
        />
        <Button type="submit">{t('addFingerprint')}</Button>
      </Form>
    </Details>
  );
}

export function TypedHeader({
  heights,
  onAdd,
}: Adding & { heights: readonly number[] }): ReactNode {
  const t = useTranslations('verify.trust');
  const [height, setHeight] = useState(String(heights[0]));
  const [header, setHeader] = useState('');
  const { error, run } = useAction();
  const add = (): void =>
    onAdd({ headers: [{ height: Number(height), header: readHeader(header) }] });
  return (
    <Details summary={t('typeHeader')}>
      <Form onSubmit={() => run(add)}>
        <ErrorNotice error={error} />
        <Select id="height" label={t('height')} value={height} onChange={setHeight}>
          {heights.map((wanted) => (
            <option key={wanted}>{wanted}</option>
          ))}
        </Select>
        <TextArea
          id="header"
          label={t('header')}
          hint={t('headerHint', { height })}
          value={header}
          onChange={setHeader}
        />
        <Button type="submit">{t('addHeader')}</Button>
      </Form>
    </Details>
  );
}
