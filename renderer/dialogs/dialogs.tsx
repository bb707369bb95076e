import type { ComponentType } from 'react';
import { type DialogName, useDialog } from '../state/dialog';
import { CompareFoldersDialog } from './compare-folders-dialog';
import { ConnectDialog } from './connect-dialog';
import { ExportDialog } from './export-dialog';
import { HistoryDialog } from './history-dialog';
import { ProblemsDialog } from './problems-dialog';
import { QuestionDialog } from './question-dialog';
import { RemovalDialog } from './removal-dialog';
import { SettingsDialog } from './settings-dialog';
import { ShortcutsDialog } from './shortcuts-dialog';

const DIALOGS: Record<DialogName, ComponentType> = {
  export: ExportDialog,
  problems: ProblemsDialog,
  settings: SettingsDialog,
  shortcuts: ShortcutsDialog,
  removal: RemovalDialog,
  history: HistoryDialog,
  compareFolders: CompareFoldersDialog,
  connect: ConnectDialog,
};

export function Dialogs() {
  const name = useDialog((state) => state.dialog);
  const Shown = name && DIALOGS[name];
  return (
    <>
      {Shown && <Shown />}
      <QuestionDialog />
    </>
  );
}
