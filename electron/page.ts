/** Serves the app's page, and restricts its navigation and permissions. */
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { app, protocol, session } from 'electron';
import { CONTENT_SECURITY_POLICY } from '../shared/desktop';

const SCHEME = 'dirscope';
const ASSET_PATH = /^\/(?:index\.html|assets\/[\w-][\w.-]*)$/;

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

/** electron-vite sets this address for `npm run dev`. */
const devServer = app.isPackaged ? undefined : process.env.ELECTRON_RENDERER_URL;
export const PAGE_URL = devServer ? `${devServer}/` : `${SCHEME}://app/index.html`;

/** Must run before the app is ready. */
export function confinePages(): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, codeCache: true } },
  ]);

  app.on('web-contents-created', (_, contents) => {
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.on('will-navigate', (event) => {
      const isDevReload = devServer !== undefined && event.url === PAGE_URL;
      if (!isDevReload) event.preventDefault();
    });
  });
}

/** Serves the built page, and no other file, on a scheme of its own. */
export function servePage(): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const { pathname } = new URL(url);
    const body = ASSET_PATH.test(pathname)
      ? await readFile(join(__dirname, '../renderer', pathname)).catch(() => undefined)
      : undefined;
    if (!body) return new Response('Not found', { status: 404 });

    const headers = {
      'Content-Type': MEDIA_TYPES[extname(pathname)] ?? 'application/octet-stream',
      'Content-Security-Policy': CONTENT_SECURITY_POLICY,
    };
    return new Response(body, { headers });
  });

  const isAllowed = (permission: string): boolean => permission === 'clipboard-sanitized-write';
  const { defaultSession } = session;
  defaultSession.setPermissionRequestHandler((_, permission, answer) =>
    answer(isAllowed(permission)),
  );
  defaultSession.setPermissionCheckHandler((_, permission) => isAllowed(permission));
  // Otherwise Chromium would download dictionaries.
  defaultSession.setSpellCheckerEnabled(false);
}
