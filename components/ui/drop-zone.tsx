import { type DragEvent, type ReactNode, useEffect, useState } from 'react';

export function DropZone({
  onDrop,
  children,
}: {
  onDrop: (transfer: DataTransfer) => void;
  children: ReactNode;
}): ReactNode {
  const [over, setOver] = useState(false);
  useEffect(() => {
    // Without this, a drop that misses the zone makes the browser leave the page to open the file.
    const stay = (event: Event): void => event.preventDefault();
    const listening = new AbortController();
    for (const type of ['dragover', 'drop']) window.addEventListener(type, stay, listening);
    return () => listening.abort();
  }, []);
  const drop = (event: DragEvent): void => {
    // Prevent the default here too: `onDrop` may unmount the zone, which removes the window's
    // listener before the event reaches it.
    event.preventDefault();
    setOver(false);
    onDrop(event.dataTransfer);
  };
  return (
    <div
      className={over ? 'drop-zone over' : 'drop-zone'}
      onDragOver={() => setOver(true)}
      onDragLeave={() => setOver(false)}
      onDrop={drop}
    >
      {children}
    </div>
  );
}
