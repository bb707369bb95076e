import { useEffect } from 'react';
import { printable } from '../shared/names';
import { absolutePath, rootName } from '../shared/paths';
import { Banners } from './banners';
import { Dialogs } from './dialogs/dialogs';
import { FreeUpView } from './free-up/free-up-view';
import { Notices } from './notices';
import { Opening, StartScreen } from './start-screen';
import { useFreeUp } from './state/free-up';
import { useSource } from './state/source';
import { StatusBar } from './status-bar';
import { Toolbar } from './toolbar/toolbar';
import { Workbench } from './workbench';

export function App() {
  const shown = useSource(({ source, root }) => source && absolutePath(source.rootPath, root));
  const opening = useSource((state) => state.opening);
  const isFreeUpOpen = useFreeUp((state) => state.isOpen);

  useEffect(() => {
    document.title = shown ? `${printable(rootName(shown))} – Dirscope` : 'Dirscope';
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
      <Notices />
      <Dialogs />
    </>
  );
}
