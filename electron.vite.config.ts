import { resolve } from 'node:path';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'electron-vite';

// The oldest Electron that the tests run on is 25, with Node 18 and Chromium 114.
const forNode = (input: Record<string, string>) => ({
  build: {
    target: 'node18',
    externalizeDeps: false,
    rolldownOptions: { input, output: { format: 'cjs' as const } },
  },
});

export default defineConfig({
  main: forNode({ main: 'electron/main.ts', service: 'electron/service-entry.ts' }),
  preload: forNode({ preload: 'electron/preload.ts' }),
  renderer: {
    root: 'renderer',
    plugins: [react()],
    build: {
      target: 'chrome114',
      minify: true,
      // The page loads from the local disk, where one file is faster than several.
      chunkSizeWarningLimit: 1000,
      rolldownOptions: { input: resolve('renderer/index.html') },
    },
  },
});
