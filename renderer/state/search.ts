import { create } from 'zustand';

/** While it has more than spaces, the rows are its matches. */
export const useSearch = create<{ text: string }>(() => ({ text: '' }));

export function setSearch(text: string): void {
  useSearch.setState({ text });
}

export function currentQuery(): string | undefined {
  return useSearch.getState().text.trim() || undefined;
}
