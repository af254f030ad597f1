import type { ReactNode } from 'react';

interface Props {
  readonly label: string;
  readonly pick: 'file' | 'files' | 'folder';
  readonly onPick: (files: File[]) => void;
}

export function FileButton({ label, pick, onPick }: Props): ReactNode {
  return (
    <label className="button secondary">
      {label}
      <input
        className="visually-hidden"
        type="file"
        multiple={pick === 'files'}
        {...(pick === 'folder' && { webkitdirectory: '' })}
        onChange={({ target }) => {
          onPick(Array.from(target.files ?? []));
          // Otherwise choosing the same file again would do nothing.
          target.value = '';
        }}
      />
    </label>
  );
}
