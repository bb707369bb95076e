import { ChevronRight } from 'lucide-react';
import { type FormEvent, useCallback, useEffect, useState } from 'react';
import type { SourceInfo } from '../../shared/contract';
import { printable } from '../../shared/names';
import { absolutePath, ancestorsOf, baseName, rootName, segmentsOf } from '../../shared/paths';
import { serverOf } from '../../shared/servers';
import { nameOfSeveral } from '../../shared/several';
import { useSuggestions } from '../parts/use-suggestions';
import { service } from '../remote/connection';
import { useDialog } from '../state/dialog';
import { canLeaveSource, goTo, type Place } from '../state/navigation';
import { useSource } from '../state/source';
import { goToTyped } from '../state/typed-location';
import { focusTree } from '../tree/focus';

/** The breadcrumb shows only this many of a path's last folders. */
const MAX_CRUMBS = 12;

interface Crumb {
  name: string;
  path: string;
  place?: Place;
  /** The tooltip, where the name leaves something out. */
  title?: string;
}

/** Several folders start with one crumb for all of them, since nothing above that is shown. */
function crumbsForSeveral(source: SourceInfo, roots: string[], root: string): Crumb[] {
  const { location, rootPath } = source;
  const crumbs = [...ancestorsOf(root), root].map((path) => ({
    name: path === '' ? nameOfSeveral(roots) : baseName(path),
    path,
    place: { location, root: path },
    title: (path === '' ? roots : [absolutePath(rootPath, path)]).map(printable).join('\n'),
  }));
  return crumbs.slice(-MAX_CRUMBS);
}

/** The top of a server goes by the server's name. */
function labelled(step: Crumb): Crumb {
  const server = serverOf(step.name);
  if (!server) return step;
  return { ...step, name: server.slice('ssh://'.length), title: printable(step.path) };
}

function crumbsFor(source: SourceInfo, root: string): Crumb[] {
  if (source.roots) return crumbsForSeveral(source, source.roots, root);

  const steps = segmentsOf(absolutePath(source.rootPath, root));
  const sourceDepth = segmentsOf(source.rootPath).length;

  function placeAt(depth: number): Place | undefined {
    if (depth < sourceDepth)
      return canLeaveSource() ? { location: steps[depth - 1].path } : undefined;
    const names = steps.slice(sourceDepth, depth).map((step) => step.name);
    return { location: source.location, root: names.join('/') };
  }

  const hidden = Math.max(steps.length - MAX_CRUMBS, 0);
  return steps
    .slice(hidden)
    .map((step, offset) => labelled({ ...step, place: placeAt(hidden + offset + 1) }));
}

/** Goes up whenever the user asks for the field or types in it. An opening closes it only if they have not. */
let edits = 0;
useDialog.subscribe(({ isTypingPath }) => isTypingPath && edits++);

function setTyping(isTypingPath: boolean): void {
  useDialog.setState({ isTypingPath });
}

function PathField({ current, shouldFocus }: { current: string; shouldFocus: boolean }) {
  const [text, setText] = useState<string>();
  const selectsAll = shouldFocus && text === undefined;
  const selectAll = useCallback(
    (field: HTMLInputElement | null) => void (selectsAll && field?.select()),
    [selectsAll],
  );

  const [completed, setCompleted] = useState<{ text: string; folders: string[] }>();

  useEffect(() => {
    if (text === undefined) return;

    let isLatest = true;
    service.completeFolder({ location: text }).then(
      (folders) => isLatest && setCompleted({ text, folders }),
      () => {},
    );
    return () => {
      isLatest = false;
    };
  }, [text]);

  const folders = completed?.text === text ? (completed?.folders ?? []) : [];
  const suggestions = folders.map((folder) => ({ text: folder, label: rootName(folder) }));
  const { fieldProps, handleKey, list } = useSuggestions(text ?? '', suggestions, setText);

  function leave(): void {
    setText(undefined);
    setTyping(false);
    focusTree();
  }

  async function submit(event: FormEvent<HTMLFormElement>): Promise<void> {
    event.preventDefault();
    const location = String(new FormData(event.currentTarget).get('path'));
    if (location.trim() === '') return;

    const submitted = ++edits;
    await goToTyped(location, () => submitted === edits && leave());
  }

  return (
    <form className="path-bar" onSubmit={submit}>
      <input
        ref={selectAll}
        name="path"
        aria-label="Path"
        placeholder="Type or paste a path"
        autoComplete="off"
        spellCheck={false}
        value={text ?? current}
        {...fieldProps}
        onChange={({ target }) => {
          setText(target.value);
          // The start screen has the field unasked. It must stay when a folder opens.
          setTyping(true);
        }}
        onBlur={() => {
          setCompleted(undefined);
          if (document.hasFocus()) setTyping(false);
        }}
        onKeyDown={(event) => handleKey(event) || (event.key === 'Escape' && leave())}
      />
      {list}
    </form>
  );
}

/** The breadcrumb, which turns into a field for typing a path. */
export function PathBar() {
  const source = useSource((state) => state.source);
  const root = useSource((state) => state.root);
  const isTyping = useDialog((state) => state.isTypingPath);

  if (!source || isTyping) {
    const current = source ? printable(absolutePath(source.rootPath, root)) : '';
    return <PathField current={current} shouldFocus={isTyping} />;
  }

  const crumbs = crumbsFor(source, root);
  return (
    <nav className="path-bar" aria-label="Breadcrumb">
      <ol>
        {crumbs.map(({ name, path, place, title }, position) => (
          <li key={path}>
            {position > 0 && <ChevronRight />}
            <button
              type="button"
              disabled={!place}
              title={title}
              aria-current={position === crumbs.length - 1 ? 'location' : undefined}
              onClick={() => place && goTo(place)}
            >
              <bdi>{printable(name)}</bdi>
            </button>
          </li>
        ))}
      </ol>
      <button
        type="button"
        className="path-edit"
        aria-label="Type a path"
        title="Type a path"
        onClick={() => setTyping(true)}
      />
    </nav>
  );
}
