import type { Desktop } from '../shared/desktop';

/** Absent in a browser. */
export const desktop = (window as { desktop?: Desktop }).desktop;

export const isMac = /Mac/.test(navigator.userAgent);
