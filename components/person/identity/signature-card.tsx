import { useMessages, useTranslations } from 'next-intl';
import { Certificate } from 'pkijs';
import type { ReactNode } from 'react';
import { download } from '@/lib/browser/download';
import type { SigningKey } from '@/lib/client/person/request/unsent-progress';
import { ensureLetterSize } from '@/lib/core/request/countersigned';
import { signerOf } from '@/lib/core/signature/qualification';
import { readable } from '@/lib/core/signature/revocation';
import { CheckList } from '../../case/check-list';
import { Actions, Button } from '../../ui/button';
import { DropZone } from '../../ui/drop-zone';
import { FileButton } from '../../ui/file-button';
import { Card, Facts } from '../../ui/layout';
import { ErrorNotice, Notice, Waiting } from '../../ui/notice';
import { useAction } from '../../ui/use-action';
import { type CardProps, visit } from './card-props';

export function SignatureCard(props: CardProps): ReactNode {
  const t = useTranslations('identity.signature');
  const { unsent, instance, preview, onChange } = props;
  const { busy, error, run } = useAction();
  const { signed, checks } = preview;
  const name = `request-${unsent.entry.id}`;

  const take = ([file]: readonly File[]): void =>
    file &&
    run(async () => {
      ensureLetterSize(file.size);
      await onChange(await unsent.broughtBack(new Uint8Array(await file.arrayBuffer())));
    });
  const remove = async (): Promise<void> => {
    await unsent.forgetRemote();
    await onChange();
  };

  if (signed) {
    return (
      <Card title={t('title')}>
        <Notice tone="good" title={t('done')} />
        {signed.signatures.map(({ signer, end }) => (
          <Holder key={end} certificate={signer} />
        ))}
        <CheckList checks={checks} />
        <ErrorNotice error={error} />
        <Actions>
          <Button onClick={() => download(`${name}-signed.pdf`, signed.letter)}>
            {t('downloadSigned')}
          </Button>
          <Button look="link" busy={busy} onClick={() => run(remove)}>
            {t('remove')}
          </Button>
        </Actions>
      </Card>
    );
  }
  return (
    <Card title={t('title')}>
      <p>{t('lead')}</p>
      {instance.signingService && <RemoteSigning {...props} service={instance.signingService} />}
      <ol className="numbered">
        <li>
          <Button
            look="link"
            busy={busy}
            onClick={() => run(async () => download(`${name}.pdf`, await unsent.letter()))}
          >
            {t('download')}
          </Button>
        </li>
        <li>{t('sign')}</li>
        <li>{t('bringBack')}</li>
      </ol>
      <ErrorNotice error={error} />
      <DropZone onDrop={(transfer) => take(Array.from(transfer.files))}>
        <FileButton label={t('choose')} pick="file" onPick={take} />
      </DropZone>
      {busy && <Waiting>{t('working')}</Waiting>}
    </Card>
  );
}

function RemoteSigning({ unsent, preview, service }: CardProps & { service: string }): ReactNode {
  const t = useTranslations('identity.signature');
  const { busy, error, run } = useAction();
  const keys = preview.progress.remote?.keys ?? [];
  const certificateOf = ({ certificates }: SigningKey): Certificate | undefined =>
    readable(certificates.slice(0, 1), (der) => Certificate.fromBER(der))[0];
  return (
    <>
      <ErrorNotice error={error} />
      {keys.map((key) => {
        const certificate = certificateOf(key);
        return (
          certificate && (
            <div key={key.id} className="stack tight">
              <Holder certificate={certificate} />
              <Button
                look="primary"
                busy={busy}
                onClick={() => run(() => visit(unsent.approveWith(key)))}
              >
                {t('signAs', { name: signerOf(certificate).name })}
              </Button>
            </div>
          )
        );
      })}
      <div className="stack tight">
        <Button
          look={keys.length > 0 ? 'link' : 'secondary'}
          busy={busy}
          onClick={() => run(() => visit(unsent.startSigning()))}
        >
          {t(keys.length > 0 ? 'remoteAgain' : 'remote', { service })}
        </Button>
        <p className="hint">{t('remoteHint', { service })}</p>
      </div>
      <p className="divider">{t('or')}</p>
    </>
  );
}

/**
 * Shows what a certificate says about its holder. The certificate is sent along with the signature,
 * and often contains a national identity number.
 */
function Holder({ certificate }: { certificate: Certificate }): ReactNode {
  const t = useTranslations('identity.signature');
  const { attributes, issuer } = signerOf(certificate);
  const labels = new Map(Object.entries(useMessages().identity.signature.attributes));
  return (
    <>
      <p>{t('certificate')}</p>
      <Facts
        facts={[
          ...attributes.map(([key, value]) => [labels.get(key) ?? key, value] as const),
          [t('issuer'), issuer],
        ]}
      />
    </>
  );
}
