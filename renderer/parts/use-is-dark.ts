import { useSyncExternalStore } from 'react';
import { useSettings } from '../state/settings';

const systemIsDark = window.matchMedia('(prefers-color-scheme: dark)');

function subscribe(onChange: () => void): () => void {
  systemIsDark.addEventListener('change', onChange);
  return () => systemIsDark.removeEventListener('change', onChange);
}

/** Whether the dark theme is in use, for canvas drawing, which CSS does not restyle. */
export function useIsDark(): boolean {
  const theme = useSettings((settings) => settings.theme);
  const followed = useSyncExternalStore(subscribe, () => systemIsDark.matches);
  return theme === 'system' ? followed : theme === 'dark';
}
