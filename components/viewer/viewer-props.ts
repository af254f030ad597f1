import type { ReactNode } from 'react';
import type { FileReport } from '@/lib/core/inspect/report/file-report';
import type { TreeItem } from '@/lib/core/inspect/view/folders';
import type { Exploring } from './use-explorer';

export interface ViewerProps {
  readonly exploring: Exploring;
  /** Renders a control in front of each file and folder. */
  readonly beside?: (item: TreeItem) => ReactNode;
  /** Renders controls for the open file, once that file has been read. */
  readonly tools?: (report: FileReport, separable: boolean) => ReactNode;
}
