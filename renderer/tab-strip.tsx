import {
  Camera,
  Folder,
  Folders,
  House,
  type LucideIcon,
  Plus,
  Server,
  ShieldCheck,
  X,
} from 'lucide-react';
import { useShallow } from 'zustand/react/shallow';
import { placeName, placePaths } from '../shared/place-name';
import { serverOf } from '../shared/servers';
import { splitLocation } from '../shared/several';
import { CommandButton, IconButton } from './parts/buttons';
import { report } from './state/notices';
import { useSource } from './state/source';
import { closeTab, showTab, subjectOf, type TabSubject, useTabs } from './state/tabs';

const MIDDLE_BUTTON = 1;

function iconOf(subject: TabSubject | undefined): LucideIcon {
  if (!subject) return House;
  if (subject.isStored) return Camera;
  if (subject.isAdministrator) return ShieldCheck;
  if (splitLocation(subject.location).length > 1) return Folders;
  return serverOf(subject.location) ? Server : Folder;
}

function scrollIntoView(item: HTMLElement | null): void {
  item?.scrollIntoView({ inline: 'nearest', block: 'nearest' });
}

function TabItem({ id, subject, isFront }: { id: string; subject?: TabSubject; isFront: boolean }) {
  const name = subject ? placeName(subject.location, subject.root) : 'Start';
  const Icon = iconOf(subject);
  const close = () => closeTab(id).catch(report);

  return (
    <li
      ref={isFront ? scrollIntoView : undefined}
      // On Linux the middle button would also paste, which opens the pasted path.
      onMouseUp={(event) => event.button === MIDDLE_BUTTON && event.preventDefault()}
      onMouseDown={(event) => event.button === MIDDLE_BUTTON && event.preventDefault()}
      onAuxClick={({ button }) => button === MIDDLE_BUTTON && close()}
    >
      <button
        type="button"
        className="tab-name"
        aria-current={isFront ? 'page' : undefined}
        title={subject && placePaths(subject.location, subject.root)}
        onClick={() => showTab(id)}
      >
        <Icon />
        <bdi>{name}</bdi>
      </button>
      <IconButton icon={X} label={`Close ${name}`} onClick={close} />
    </li>
  );
}

function Tabs() {
  const { tabs, shown } = useTabs();
  const frontSubject = useSource(useShallow(subjectOf));

  return (
    <nav className="tab-strip" aria-label="Tabs">
      <ul>
        {tabs.map(({ id, subject }) => (
          <TabItem
            key={id}
            id={id}
            subject={id === shown ? frontSubject : subject}
            isFront={id === shown}
          />
        ))}
      </ul>
      <CommandButton command="newTab" icon={Plus} />
    </nav>
  );
}

/** It is hidden while there is only one tab. */
export function TabStrip() {
  return useTabs(({ tabs }) => tabs.length > 1) && <Tabs />;
}
