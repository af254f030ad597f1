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
    // A drop beside the zone would make the browser leave the page for the file.
    const stay = (event: Event): void => event.preventDefault();
    const listening = new AbortController();
    for (const type of ['dragover', 'drop']) window.addEventListener(type, stay, listening);
    return () => listening.abort();
  }, []);
  const drop = (event: DragEvent): void => {
    // The zone may be gone, with its listener, before the event has reached the window.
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
