import { join } from 'node:path';
import { app, ipcMain, Menu, nativeTheme } from 'electron';
import type { Command } from '../shared/commands';
import type { DesktopRequests } from '../shared/desktop';
import type { Settings } from '../shared/settings';
import { parseArguments } from './arguments';
import { chooseLocation, chooseSaveFile } from './dialogs';
import { fileActions } from './file-actions';
import { LastPlace } from './last-place';
import { installMenu, updateTicks } from './menu';
import { confinePages, PAGE_URL, servePage } from './page';
import { SettingsFile } from './settings-file';
import { Supervisor } from './supervisor';
import { type AppWindow, type FirstLocation, Windows } from './windows';

if (process.env.DIRSCOPE_DATA) app.setPath('userData', process.env.DIRSCOPE_DATA);

const { scanOptions, ...commandLine } = parseArguments(process.argv, process.defaultApp === true);
const settingsFile = new SettingsFile();
const lastPlace = new LastPlace();
const windows = new Windows(lastPlace);
let firstLocation: FirstLocation = commandLine;

const supervisor = new Supervisor(
  {
    scanOptions,
    storeFolder: join(app.getPath('userData'), 'scans'),
    journalFolder: join(app.getPath('userData'), 'journal'),
  },
  {
    ...fileActions,
    async chooseSaveFile(name, windowId) {
      const asker = windows.withId(windowId);
      return asker && chooseSaveFile(asker.window, name);
    },
  },
  () => {
    for (const window of windows.all) window.send({ kind: 'serviceStopped' });
  },
);

function applySettings(settings: Settings): void {
  nativeTheme.themeSource = settings.theme;
  updateTicks(settings);
}

/** Each answer also gets the window that has asked. */
type Answers = {
  [Name in keyof DesktopRequests]: (
    asker: AppWindow,
    argument: Parameters<DesktopRequests[Name]>[0],
  ) => ReturnType<DesktopRequests[Name]>;
};

const answers: Answers = {
  launch: async ({ first, place }) => ({
    ...first,
    settings: settingsFile.text,
    place: place.text,
  }),
  async savePlace(asker, text) {
    // A page that is loaded again goes on from here, and not from the command line's folder.
    asker.first = {};
    lastPlace.set(asker.place, String(text));
  },
  async connect({ closeGuard, window }) {
    // A page that was reloaded, or a service that was restarted, has no job under way.
    closeGuard.setBusy(false);
    supervisor.connect(window.webContents);
  },
  setBusy: async ({ closeGuard }, isBusy) => closeGuard.setBusy(isBusy === true),
  newWindow: async () => void windows.add(),
  closeWindow: async ({ window }) => window.close(),
  chooseLocation: ({ window }, kind) => chooseLocation(window, kind),
  async changeSettings(asker, change) {
    try {
      settingsFile.change(change);
    } finally {
      const { settings } = settingsFile;
      applySettings(settings);
      for (const other of windows.all)
        if (other !== asker) other.send({ kind: 'settings', settings });
    }
    return settingsFile.settings;
  },
};

function answerRequests(): void {
  for (const [name, answer] of Object.entries(answers)) {
    ipcMain.handle(name, ({ sender, senderFrame }, argument) => {
      const asker = senderFrame?.url === PAGE_URL && windows.withId(sender.id);
      if (!asker) throw new Error(`"${name}" is only for the app's page.`);
      return answer(asker, argument as never);
    });
  }
}

/** On macOS the menu is there without a window too. */
function runFromMenu(command: Command): void {
  if (windows.current) windows.current.send({ kind: 'command', command });
  else if (command === 'newWindow' || command === 'newTab') windows.restore();
}

function start(): void {
  servePage();
  answerRequests();
  installMenu(runFromMenu);
  applySettings(settingsFile.settings);
  // The window's process takes longer to start than the service's, so it goes first.
  windows.restore(firstLocation);
  supervisor.start();
  app.on('activate', () => windows.current ?? windows.restore());
}

confinePages();
// Otherwise Electron would build its own menu first.
Menu.setApplicationMenu(null);

// On macOS, a folder that is dropped on the icon arrives like this, possibly before the window.
app.on('open-file', (event, location) => {
  event.preventDefault();
  firstLocation = { location };
  if (windows.current) {
    windows.current.first = firstLocation;
    windows.current.send({ kind: 'open', location });
  } else if (app.isReady()) {
    windows.restore(firstLocation);
  }
});
app.on('window-all-closed', () => process.platform !== 'darwin' && app.quit());
app.on('will-quit', () => {
  lastPlace.flush();
  supervisor.stop();
});
void app.whenReady().then(start);
