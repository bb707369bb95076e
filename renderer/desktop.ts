import type { Desktop } from '../shared/desktop';

/** The API of Electron's preload script. Undefined in a browser. */
export const desktop = (window as { desktop?: Desktop }).desktop;

export const isMac = /Mac/.test(navigator.userAgent);
