import { useEffect } from 'react';
import { placeName } from '../shared/place-name';
import { Banners } from './banners';
import { Dialogs } from './dialogs/dialogs';
import { FreeUpView } from './free-up/free-up-view';
import { Notices } from './notices';
import { Opening, StartScreen } from './start-screen';
import { useFreeUp } from './state/free-up';
import { useSource } from './state/source';
import { subjectOf, useTabs } from './state/tabs';
import { StatusBar } from './status-bar';
import { TabStrip } from './tab-strip';
import { Toolbar } from './toolbar/toolbar';
import { Workbench } from './workbench';

function shownName(state: ReturnType<typeof useSource.getState>): string | undefined {
  const subject = state.source && subjectOf(state);
  return subject && placeName(subject.location, subject.root);
}

/** All that belongs to the tab in front. */
function TabContent() {
  const shown = useSource(shownName);
  const opening = useSource((state) => state.opening);
  const isFreeUpOpen = useFreeUp((state) => state.isOpen);

  useEffect(() => {
    document.title = shown ? `${shown} – Dirscope` : 'Dirscope';
  }, [shown]);

  return (
    <>
      <Toolbar />
      <main>
        <Banners />
        {shown ? <Workbench /> : <StartScreen isBusy={opening !== undefined} />}
        {shown && isFreeUpOpen && <FreeUpView />}
        {opening !== undefined && <Opening location={opening} />}
      </main>
      {shown && <StatusBar />}
    </>
  );
}

export function App() {
  const tab = useTabs(({ shown }) => shown);

  return (
    <>
      <TabStrip />
      {tab && <TabContent key={tab} />}
      <Notices />
      <Dialogs />
    </>
  );
}
