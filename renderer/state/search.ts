import { create } from 'zustand';

/** The search field's text. Unless it is blank, the tree shows its matches. */
export const useSearch = create<{ text: string }>(() => ({ text: '' }));

export function setSearch(text: string): void {
  useSearch.setState({ text });
}

export function currentQuery(): string | undefined {
  return useSearch.getState().text.trim() || undefined;
}
