import { join } from 'node:path';
import { app, type BrowserWindow, ipcMain, Menu, nativeTheme } from 'electron';
import { DESKTOP_EVENT, type DesktopEvent, type DesktopRequests } from '../shared/desktop';
import { parseSettings, serializeSettings } from '../shared/settings';
import { parseArguments } from './arguments';
import { CloseGuard } from './close-guard';
import { chooseLocation, chooseSaveFile } from './dialogs';
import { fileActions } from './file-actions';
import { LastPlace } from './last-place';
import { installMenu, updateTicks } from './menu';
import { confinePages, PAGE_URL, servePage } from './page';
import { Supervisor } from './supervisor';
import { UserDataFile } from './user-data-file';
import { createWindow } from './window';

if (process.env.DIRSCOPE_DATA) app.setPath('userData', process.env.DIRSCOPE_DATA);

const commandLine = parseArguments(process.argv, process.defaultApp === true);
const settingsFile = new UserDataFile('settings.json');
const lastPlace = new LastPlace();
const closeGuard = new CloseGuard(() => sendToPage({ kind: 'stopJob' }));
let window: BrowserWindow | undefined;

function currentWindow(): BrowserWindow {
  if (!window || window.isDestroyed()) {
    window = createWindow();
    closeGuard.guard(window);
  }
  return window;
}

function sendToPage(event: DesktopEvent): void {
  if (window && !window.isDestroyed()) window.webContents.send(DESKTOP_EVENT, event);
}

const supervisor = new Supervisor(
  {
    scanOptions: commandLine.scanOptions,
    storeFolder: join(app.getPath('userData'), 'scans'),
    journalFolder: join(app.getPath('userData'), 'journal'),
  },
  { ...fileActions, chooseSaveFile: (name) => chooseSaveFile(currentWindow(), name) },
  () => sendToPage({ kind: 'serviceStopped' }),
);

const requests: DesktopRequests = {
  launch: async () => ({
    location: commandLine.location,
    isTemporary: commandLine.isTemporary,
    settings: settingsFile.read(),
    place: lastPlace.read(),
  }),
  async savePlace(text) {
    // A page that is loaded again goes on from here, and not from the command line's folder.
    commandLine.location = undefined;
    lastPlace.set(String(text));
  },
  async connect() {
    // A page that was reloaded, or a service that was restarted, has no job under way.
    closeGuard.setBusy(false);
    supervisor.connect(currentWindow().webContents);
  },
  setBusy: async (isBusy) => closeGuard.setBusy(isBusy === true),
  chooseLocation: (kind) => chooseLocation(currentWindow(), kind),
  async saveSettings(text) {
    const { settings } = parseSettings(text);
    nativeTheme.themeSource = settings.theme;
    updateTicks(settings);
    settingsFile.write(serializeSettings(settings));
  },
};

function answerRequests(): void {
  for (const [name, answer] of Object.entries(requests)) {
    ipcMain.handle(name, ({ senderFrame }, argument) => {
      if (senderFrame?.url !== PAGE_URL) throw new Error(`"${name}" is only for the app's page.`);
      return answer(argument);
    });
  }
}

function start(): void {
  const { settings, isDamaged } = parseSettings(settingsFile.read());
  if (isDamaged) settingsFile.backUpDamaged();
  nativeTheme.themeSource = settings.theme;

  servePage();
  answerRequests();
  installMenu((command) => sendToPage({ kind: 'command', command }));
  updateTicks(settings);
  // The window's process takes longer to start than the service's, so it goes first.
  currentWindow();
  supervisor.start();
  app.on('activate', currentWindow);
}

confinePages();
// Otherwise Electron would build its own menu first.
Menu.setApplicationMenu(null);

// On macOS, a folder that is dropped on the icon arrives like this, possibly before the window.
app.on('open-file', (event, location) => {
  event.preventDefault();
  Object.assign(commandLine, { location, isTemporary: false });
  sendToPage({ kind: 'open', location });
  if (app.isReady()) currentWindow();
});
app.on('window-all-closed', () => process.platform !== 'darwin' && app.quit());
app.on('will-quit', () => {
  lastPlace.flush();
  supervisor.stop();
});
void app.whenReady().then(start);
