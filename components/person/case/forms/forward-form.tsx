import { useTranslations } from 'next-intl';
import { type ReactNode, useState } from 'react';
import { pickedFiles } from '@/lib/browser/explore';
import { pageCipher } from '@/lib/browser/page-cipher';
import { forward } from '@/lib/client/person/case/forward';
import { totalBytes } from '@/lib/core/delivery/manifest';
import type { SourceFile } from '@/lib/core/delivery/pack';
import type { FileReport } from '@/lib/core/inspect/report/file-report';
import { fieldsOf } from '@/lib/core/inspect/tables/fields';
import {
  ALL_PICKED,
  fieldsLeftOut,
  isMixed,
  isPicked,
  type Picks,
  withPick,
} from '@/lib/core/inspect/view/picks';
import { isSidecar } from '@/lib/core/tags/book';
import { cleanLine } from '@/lib/core/text/line';
import type { VerifiedOffer } from '@/lib/core/transfer/offer';
import { OfferFacts } from '../../../receiver/offer-facts';
import { OfferField } from '../../../receiver/offer-field';
import { Actions, Button } from '../../../ui/button';
import { Choice, Fieldset } from '../../../ui/fields';
import { FileList } from '../../../ui/file-list';
import { takeFocus } from '../../../ui/focus';
import { Card } from '../../../ui/layout';
import { ProgressBar, useLongTask } from '../../../ui/long-task';
import { ErrorNotice, Notice, Waiting } from '../../../ui/notice';
import { useAction } from '../../../ui/use-action';
import { useFormats } from '../../../ui/use-formats';
import type { Exploring } from '../../../viewer/use-explorer';
import { Viewer } from '../../../viewer/viewer';
import type { CaseProps } from '../case-props';
import { WithDelivery } from '../deliveries/with-delivery';

export function ForwardForm(props: CaseProps): ReactNode {
  const t = useTranslations('transfer.forward');
  const [offer, setOffer] = useState<VerifiedOffer>();
  if (!offer)
    return (
      <div className="prose stack">
        <p>{t('lead')}</p>
        <OfferField onOffer={setOffer} />
      </div>
    );
  return (
    <>
      <div tabIndex={-1} ref={takeFocus}>
        <Card title={t('to', { name: offer.receiver.name })}>
          <OfferFacts offer={offer} />
          <Button look="link" onClick={() => setOffer(undefined)}>
            {t('other')}
          </Button>
        </Card>
      </div>
      <Notice tone="warn" title={t('othersTitle')}>
        <p>{t('others')}</p>
      </Notice>
      <WithDelivery {...props}>
        {(exploring) => <Choosing {...props} offer={offer} exploring={exploring} />}
      </WithDelivery>
    </>
  );
}

function Choosing({
  own,
  onChange,
  offer,
  exploring,
}: CaseProps & { offer: VerifiedOffer; exploring: Exploring }): ReactNode {
  const t = useTranslations('transfer.forward');
  const { size } = useFormats();
  const [picks, setPicks] = useState(ALL_PICKED);
  const [staged, setStaged] = useState<readonly SourceFile[]>();
  const preparing = useAction();
  const { progress, error, run } = useLongTask();
  const { explorer } = exploring;
  const { name } = offer.receiver;

  if (staged)
    return (
      <div tabIndex={-1} ref={takeFocus}>
        <Card title={t('reviewTitle')}>
          <FileList files={staged} />
          <p>{t('review', { name })}</p>
          <ErrorNotice error={error} />
          {progress ? (
            <ProgressBar label={t('sending')} progress={progress} />
          ) : (
            <Actions>
              <Button
                look="primary"
                onClick={() =>
                  run((watcher) =>
                    forward(own, offer, staged, watcher, pageCipher()).then(onChange),
                  )
                }
              >
                {t('send', { count: staged.length, size: size(totalBytes(staged)) })}
              </Button>
              <Button look="link" onClick={() => setStaged(undefined)}>
                {t('change')}
              </Button>
            </Actions>
          )}
        </Card>
      </div>
    );

  const narrow = async (): Promise<void> => {
    const paths = (await explorer().unneeded(offer.categories)).map(
      (path) => [path, false] as const,
    );
    setPicks((old) => ({ ...old, paths: { ...old.paths, ...Object.fromEntries(paths) } }));
  };
  return (
    <>
      <p>{t('choose')}</p>
      <Button busy={preparing.busy} onClick={() => preparing.run(narrow)}>
        {t('onlyNeeded')}
      </Button>
      <fieldset className="field" disabled={preparing.busy}>
        <Viewer
          exploring={exploring}
          beside={({ path }) =>
            !isSidecar(path) && (
              <input
                type="checkbox"
                aria-label={t('include', { path: cleanLine(path) })}
                checked={isPicked(picks, path)}
                ref={(box) => {
                  if (box) box.indeterminate = isMixed(picks, path);
                }}
                onChange={({ target }) => setPicks(withPick(picks, path, target.checked))}
              />
            )
          }
          tools={(report, separable) =>
            separable &&
            !isSidecar(report.path) &&
            isPicked(picks, report.path) && (
              <Columns report={report} picks={picks} onPicks={setPicks} />
            )
          }
        />
      </fieldset>
      <ErrorNotice error={preparing.error} />
      {preparing.busy && <Waiting>{t('preparing')}</Waiting>}
      <Button
        look="primary"
        busy={preparing.busy}
        onClick={() => preparing.run(async () => setStaged(await pickedFiles(explorer(), picks)))}
      >
        {t('check')}
      </Button>
    </>
  );
}

function Columns({
  report: { path, tables },
  picks,
  onPicks,
}: {
  report: FileReport;
  picks: Picks;
  onPicks: (picks: Picks) => void;
}): ReactNode {
  const t = useTranslations('transfer.forward');
  const without = fieldsLeftOut(picks, path);
  const set = (field: string, kept: boolean): void =>
    onPicks({
      ...picks,
      without: {
        ...picks.without,
        [path]: kept ? without.filter((one) => one !== field) : [...without, field],
      },
    });
  return (
    <Fieldset id="columns" label={t('columns')} hint={t('columnsHint')}>
      <div className="choice-grid">
        {fieldsOf(tables).map((field) => (
          <Choice
            key={field}
            label={<bdi>{field}</bdi>}
            checked={!without.includes(field)}
            onChange={(kept) => set(field, kept)}
          />
        ))}
      </div>
    </Fieldset>
  );
}
