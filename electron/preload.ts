import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { DESKTOP_EVENT, type Desktop, type DesktopEvent, SERVICE_PORT } from '../shared/desktop';

function requestPort(): Promise<MessagePort[]> {
  return new Promise((resolve, reject) => {
    ipcRenderer.once(SERVICE_PORT, ({ ports }) => resolve(ports));
    ipcRenderer.invoke('connect').catch(reject);
  });
}

// Request the launch data and the port before the page's script loads, so that it need not wait.
const launch = ipcRenderer.invoke('launch');
let earlyPort: Promise<MessagePort[]> | undefined = requestPort();

ipcRenderer.on(DESKTOP_EVENT, (_, { kind }: DesktopEvent) => {
  if (kind === 'serviceStopped') earlyPort = undefined;
});

async function connect(): Promise<void> {
  const port = earlyPort ?? requestPort();
  earlyPort = undefined;
  // A port cannot cross the context bridge, but it can be posted.
  window.postMessage(SERVICE_PORT, window.origin, await port);
}

const desktop: Desktop = {
  launch: () => launch,
  changeSettings: (change) => ipcRenderer.invoke('changeSettings', change),
  newWindow: () => ipcRenderer.invoke('newWindow'),
  closeWindow: () => ipcRenderer.invoke('closeWindow'),
  savePlace: (text) => ipcRenderer.invoke('savePlace', text),
  chooseLocation: (kind) => ipcRenderer.invoke('chooseLocation', kind),
  setBusy: (isBusy) => ipcRenderer.invoke('setBusy', isBusy),
  connect,
  // Before Electron 29 there is no webUtils, and a file carries its own path.
  pathOfFile: (file) =>
    webUtils ? webUtils.getPathForFile(file as File) : (file as { path: string }).path,
  onEvent: (listener) => void ipcRenderer.on(DESKTOP_EVENT, (_, event) => listener(event)),
};

contextBridge.exposeInMainWorld('desktop', desktop);
