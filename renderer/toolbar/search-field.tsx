import { Search, X } from 'lucide-react';
import { type KeyboardEvent, useState } from 'react';
import { MAX_QUERY_LENGTH } from '../../shared/requests';
import { IconButton } from '../parts/buttons';
import { useSuggestions } from '../parts/use-suggestions';
import { report } from '../state/notices';
import { refreshRows, useRows } from '../state/rows';
import { setSearch, useSearch } from '../state/search';
import { moveCursor } from '../tree/cursor';
import { focusTree } from '../tree/focus';
import { suggestionsFor } from './search-suggestions';

export function leaveSearch(): void {
  setSearch('');
  focusTree();
}

function handleKey(event: KeyboardEvent): void {
  if (event.key === 'Escape') leaveSearch();
  if (event.key !== 'ArrowDown' && event.key !== 'Enter') return;

  event.preventDefault();
  focusTree();
  refreshRows()
    .then(() => moveCursor(0))
    .catch(report);
}

export function SearchField() {
  const text = useSearch((search) => search.text);
  const isInvalid = useRows((rows) => rows.found?.problem !== undefined);
  const [isFocused, setFocused] = useState(false);
  const suggesting = useSuggestions(text, isFocused ? suggestionsFor(text) : [], setSearch);

  return (
    <div className="search-field">
      <Search />
      <input
        type="search"
        aria-label="Search"
        aria-invalid={isInvalid}
        placeholder="Search: name, *.mp4, size:>1GB"
        autoComplete="off"
        spellCheck={false}
        maxLength={MAX_QUERY_LENGTH}
        value={text}
        onChange={({ target }) => setSearch(target.value)}
        {...suggesting.fieldProps}
        onFocus={() => setFocused(true)}
        onBlur={() => setFocused(false)}
        onKeyDown={(event) => suggesting.handleKey(event) || handleKey(event)}
      />
      {suggesting.list}
      {text && <IconButton icon={X} label="Clear the search" onClick={leaveSearch} />}
    </div>
  );
}
