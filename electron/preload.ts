import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { DESKTOP_EVENT, type Desktop, SERVICE_PORT } from '../shared/desktop';

const desktop: Desktop = {
  launch: () => ipcRenderer.invoke('launch'),
  saveSettings: (text) => ipcRenderer.invoke('saveSettings', text),
  chooseLocation: (kind) => ipcRenderer.invoke('chooseLocation', kind),
  connect: () => ipcRenderer.invoke('connect'),
  // Before Electron 29 there is no webUtils, and a file carries its own path.
  pathOfFile: (file) =>
    webUtils ? webUtils.getPathForFile(file as File) : (file as { path: string }).path,
  onEvent: (listener) => void ipcRenderer.on(DESKTOP_EVENT, (_, event) => listener(event)),
};

contextBridge.exposeInMainWorld('desktop', desktop);

// A port cannot cross the context bridge, but it can be posted.
ipcRenderer.on(SERVICE_PORT, ({ ports }) => window.postMessage(SERVICE_PORT, window.origin, ports));
