import { create } from 'zustand';

export type DialogName =
  | 'export'
  | 'settings'
  | 'shortcuts'
  | 'problems'
  | 'removal'
  | 'history'
  | 'compareFolders'
  | 'connect';

interface DialogState {
  dialog?: DialogName;
  /** The breadcrumb has turned into a text field. */
  isTypingPath: boolean;
}

export const useDialog = create<DialogState>(() => ({ isTypingPath: false }));

export function showDialog(dialog: DialogName): void {
  useDialog.setState({ dialog });
}

export function closeDialog(): void {
  useDialog.setState({ dialog: undefined });
}
