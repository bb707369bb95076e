import { join } from 'node:path';
import { BrowserWindow, nativeTheme, screen } from 'electron';
import * as v from 'valibot';
import { PAGE_URL } from './page';
import { UserDataFile } from './user-data-file';
import icon from './window-icon.png?asset';

const CASCADE_PIXELS = 28;

const whole = v.pipe(v.number(), v.integer(), v.minValue(-100_000), v.maxValue(100_000));
const placementSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    bounds: v.object({ x: whole, y: whole, width: whole, height: whole }),
    isMaximized: v.boolean(),
  }),
);

type Placement = v.InferOutput<typeof placementSchema>;

/** Where the window was last, unless that screen has been unplugged. */
function lastPlacement(file: UserDataFile): Placement | undefined {
  const stored = v.safeParse(placementSchema, file.read());
  if (!stored.success) return undefined;

  const { x, y, width, height } = stored.output.bounds;
  const area = screen.getDisplayMatching(stored.output.bounds).workArea;
  const isOnScreen =
    x < area.x + area.width &&
    x + width > area.x &&
    y < area.y + area.height &&
    y + height > area.y;
  return isOnScreen ? stored.output : undefined;
}

/** A further window lies a little below and to the right of another, so that both can be seen. */
function placementBeside(other: BrowserWindow): Placement {
  const { x, y, ...size } = other.getNormalBounds();
  return { bounds: { x: x + CASCADE_PIXELS, y: y + CASCADE_PIXELS, ...size }, isMaximized: false };
}

export function createWindow(beside?: BrowserWindow): BrowserWindow {
  const file = new UserDataFile('window.json');
  const placement = beside ? placementBeside(beside) : lastPlacement(file);

  const window = new BrowserWindow({
    width: 1240,
    height: 800,
    ...placement?.bounds,
    minWidth: 640,
    minHeight: 420,
    title: 'Dirscope',
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#1c1d20' : '#ffffff',
    webPreferences: {
      preload: join(__dirname, '../preload/preload.js'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  if (placement?.isMaximized) window.maximize();

  window.on('close', () => {
    const last: Placement = { bounds: window.getNormalBounds(), isMaximized: window.isMaximized() };
    try {
      file.write(JSON.stringify(last));
    } catch {
      // Forgetting where the window was must not keep it from closing.
    }
  });

  void window.loadURL(PAGE_URL);
  // Other systems take the icon from the packaged program. A full-size icon would take 40 ms to
  // set.
  if (process.platform === 'linux') window.setIcon(icon);
  return window;
}
