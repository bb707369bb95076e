import { ChevronRight, ShoppingBasket } from 'lucide-react';
import { type MouseEvent, memo } from 'react';
import { COMMANDS } from '../../shared/commands';
import {
  isRefused,
  LEFT_OUT_WORDS,
  METADATA_WORDS,
  type Row,
  TYPE_WORDS,
} from '../../shared/entry';
import { capitalized } from '../../shared/format';
import { printable } from '../../shared/names';
import { segmentsOf } from '../../shared/paths';
import { canRun, runCommand } from '../commands';
import { EntryIcon } from '../parts/entry-icon';
import { Name, PathEnd } from '../parts/name';
import { parentLabelOf } from '../parts/parent-label';
import { Spinner } from '../parts/spinner';
import { service } from '../remote/connection';
import { useBasket } from '../state/basket';
import { report } from '../state/notices';
import { useSource } from '../state/source';

/** The room that the indent leaves to a row's icon and name, where the column is wide enough. */
const NAME_ROOM = '130px';
/** One level's indent. It shrinks in a narrow column, so that several levels still differ. */
const INDENT = `clamp(6px, (100% - ${NAME_ROOM}) / 5, 16px)`;
const CHEVRON = <ChevronRight />;

interface Note {
  text: string;
  isPath?: boolean;
  isWarning?: boolean;
  canRetry?: boolean;
  isDenied?: boolean;
}

/** A trash may give an entry another name, such as `$R4T2K9A.pdf`. Then the old name is shown too. */
function originNote({ name, isResult }: Row, origin: string): Note {
  const [own, parent] = segmentsOf(origin).reverse();
  const text =
    own?.name === name && parent ? `from ${printable(parent.path)}` : `was ${printable(origin)}`;
  // A cut path keeps its end, and a match must not seem to be still in its old folder.
  return { text: isResult ? `${text} · in the trash` : text, isPath: true };
}

/** The short text after a row's name, such as an error or a link's target. */
function noteFor(row: Row): Note | undefined {
  if (row.origin && !row.error && !row.isStalled) return originNote(row, row.origin);
  if (row.isResult) return { text: parentLabelOf(row.path), isPath: true };
  if (row.isStalled) return { text: 'Not responding', isWarning: true };
  if (row.error) {
    const text = row.error.code === 'ENOENT' ? 'No longer there' : capitalized(row.error.message);
    return { text, isWarning: true, canRetry: canRun('refresh'), isDenied: isRefused(row) };
  }

  if (row.rebuildable) return { text: `Rebuildable: ${row.rebuildable}` };
  if (row.isExpanded && row.isEmpty) return { text: 'Empty' };
  if (row.leftOut) return { text: capitalized(LEFT_OUT_WORDS[row.leftOut]) };
  if (row.isTrash) return { text: 'Trash: takes space until it is emptied' };
  if (row.isMetadata) return { text: METADATA_WORDS };
  if (row.isMount) return { text: 'Mount' };
  if (row.target) return { text: `→ ${printable(row.target)}` };
  if (row.links) return { text: `${row.links} hard links` };
  return undefined;
}

function AdministratorButton() {
  const isOffered = useSource(() => canRun('scanAsAdministrator'));
  if (!isOffered) return null;

  function scan(event: MouseEvent): void {
    event.stopPropagation();
    if (event.detail <= 1) runCommand('scanAsAdministrator');
  }

  return (
    <button type="button" className="link yielding" tabIndex={-1} onClick={scan}>
      {COMMANDS.scanAsAdministrator.label}
    </button>
  );
}

interface NameCellProps {
  row: Row;
  /** Undefined for a row that cannot be expanded. */
  isOpen: boolean | undefined;
  /** Screen readers get the entry's type. */
  isSpoken: boolean;
}

export const NameCell = memo(function NameCell({ row, isOpen, isSpoken }: NameCellProps) {
  const note = noteFor(row);
  const isInBasket = useBasket(({ paths }) => paths.has(row.path));

  function retry(event: MouseEvent): void {
    event.stopPropagation();
    service.refresh({ path: row.path }).catch(report);
  }

  // The indent is capped, so that a deep row's name stays visible.
  const paddingLeft = `min(${row.level} * ${INDENT} + 6px, max(100% - ${NAME_ROOM}, 35%))`;

  return (
    <span
      className="cell name"
      style={{ paddingLeft }}
      data-spoken={isSpoken ? `${TYPE_WORDS[row.type]} ` : undefined}
    >
      {isOpen !== undefined && (
        <span className="twisty">{row.isLoading ? <Spinner /> : CHEVRON}</span>
      )}
      <EntryIcon entry={row} isExpanded={isOpen} />
      <Name className="entry-name" text={printable(row.name)} />
      {isInBasket && <ShoppingBasket className="in-basket" role="img" aria-label="in the basket" />}
      {note?.isPath && <PathEnd className="note" text={note.text} />}
      {note && !note.isPath && (
        <span className={note.isWarning ? 'note warning' : 'note'} title={note.text}>
          {note.text}
        </span>
      )}
      {/* The keyboard has commands for these, so the buttons stay out of the tab order. */}
      {note?.isDenied && <AdministratorButton />}
      {note?.canRetry && (
        <button type="button" className="link" tabIndex={-1} onClick={retry}>
          Retry
        </button>
      )}
    </span>
  );
});
