import { create } from 'zustand';
import { type EntryChoice, readTypedSearch, type TypedSearch } from '../../shared/typed-search';

interface SearchState extends TypedSearch {
  /** The search field's text. Unless it is blank, the tree shows its matches. */
  text: string;
  /** What the user has set the Files / Folders / Both switch to. It lasts until the field is blank. */
  userChoice?: EntryChoice;
}

export const useSearch = create<SearchState>(() => ({ text: '', ...readTypedSearch('') }));

export function setSearch(text: string, newChoice = useSearch.getState().userChoice): void {
  const userChoice = text.trim() ? newChoice : undefined;
  useSearch.setState({ text, userChoice, ...readTypedSearch(text, userChoice) }, true);
}

export function currentQuery(): string | undefined {
  return useSearch.getState().query || undefined;
}
