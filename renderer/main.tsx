import { createRoot } from 'react-dom/client';
import type { Client } from '../shared/contract';
import { App } from './app';
import { runCommand } from './commands';
import { desktop } from './desktop';
import { listenForDropAndPaste } from './drop-and-paste';
import { noteFocus } from './lost-focus';
import { stayConnected } from './remote/connection';
import { settledWithin } from './settled-within';
import { handleShortcut, handleTabShortcut } from './shortcuts';
import { onHistoryMove } from './state/browser-history';
import { reopenLost, startCatchingUp } from './state/catching-up';
import { guardClosing } from './state/closing';
import { startFollowing } from './state/following';
import { loadInterruptedJobs } from './state/journal';
import { followBrowser, reopen } from './state/navigation';
import { notify, report } from './state/notices';
import { ask, withdrawQuestion } from './state/questions';
import { resumeServed, saveInBrowser, startSavingPlace } from './state/saved-place';
import { acceptServedSettings, loadSettings, temporaryLocations } from './state/settings';
import { acceptStatus, useSource } from './state/source';
import { startSubscriptions } from './state/subscriptions';
import { loseBackgroundTabs, notifyInTab, restoreTabs, saveTabs, useTabs } from './state/tabs';
import { goToTyped } from './state/typed-location';
import './styles/index.css';

/** How long the first render waits for rows. One render is quicker than an empty one first. */
const FIRST_ROWS_TIMEOUT_MS = 250;

const client: Client = {
  changed: acceptStatus,
  notice: notifyInTab,
  ask,
  withdrawQuestion,
  settingsChanged: acceptServedSettings,
  download: (address) =>
    Object.assign(document.createElement('a'), { href: address, download: '' }).click(),
};

async function restore(): Promise<void> {
  if (!desktop) await reopen();
  else if (await reopenLost())
    notify('The scanning service stopped unexpectedly, and has been restarted.');
}

async function start(): Promise<void> {
  const launch = await desktop?.launch();
  startSubscriptions();
  startFollowing();
  startCatchingUp();
  useTabs.subscribe(startSavingPlace(desktop ? saveTabs : saveInBrowser));
  if (desktop) guardClosing(desktop);
  loadSettings(launch?.settings);

  useSource.setState({ opening: desktop ? undefined : '' });

  stayConnected(client, ({ servedLocation }, isFirst) => {
    if (!isFirst) loseBackgroundTabs();
    if (!isFirst && useSource.getState().source) void restore();
    else if (servedLocation) void resumeServed(servedLocation);
    if (desktop) loadInterruptedJobs().catch(report);
  });
  if (launch?.location && launch.isTemporary) temporaryLocations.add(launch.location);
  const opening = launch && restoreTabs(launch);
  if (!desktop) onHistoryMove((distance) => void followBrowser(distance));

  desktop?.onEvent((event) => {
    if (event.kind === 'command') runCommand(event.command);
    if (event.kind === 'open') void goToTyped(event.location);
    if (event.kind === 'settings') acceptServedSettings({ settings: event.settings, isKept: true });
  });
  if (desktop) window.addEventListener('keydown', handleTabShortcut, { capture: true });
  window.addEventListener('keydown', handleShortcut);
  window.addEventListener('focusin', noteFocus);
  listenForDropAndPaste();

  if (opening) await settledWithin(opening, FIRST_ROWS_TIMEOUT_MS);
  createRoot(document.getElementById('app') as HTMLElement).render(<App />);
}

void start();
