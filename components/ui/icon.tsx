import type { ReactNode } from 'react';

const PATHS = {
  logo: 'M9 5 4 10l5 5M4 10h11a5 5 0 0 1 0 10h-4',
  person: 'M12 12a4 4 0 1 0 0-8 4 4 0 0 0 0 8ZM4 21a8 7 0 0 1 16 0',
  company: 'M5 21V4h10v17M15 10h4v11M3 21h18M9 8h2M9 12h2M9 16h2',
  authority: 'M3 9l9-5 9 5H3ZM6 12v6M10 12v6M14 12v6M18 12v6M3 21h18',
  yes: 'm5 13 4 4L19 7',
  no: 'M6 6l12 12M18 6 6 18',
  unknown: 'M9 8a3 3 0 1 1 5 2.3c-1 .9-2 1.5-2 3.2M12 18v.1',
  upload: 'M12 16V4M7 9l5-5 5 5M4 15v5h16v-5',
};

export type IconName = keyof typeof PATHS;

/** Decoration only: the text beside it always says the same. */
export const Icon = ({ name }: { name: IconName }): ReactNode => (
  <svg className={`icon icon-${name}`} viewBox="0 0 24 24" aria-hidden>
    <path d={PATHS[name]} />
  </svg>
);

export const IconList = ({
  icon,
  items,
}: {
  icon: IconName;
  items: readonly ReactNode[];
}): ReactNode => (
  <ul className="icon-list">
    {items.filter(Boolean).map((item, i) => (
      <li key={i}>
        <Icon name={icon} />
        <span>{item}</span>
      </li>
    ))}
  </ul>
);
