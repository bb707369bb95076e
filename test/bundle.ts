import { join } from 'node:path';
import { build } from 'vite';
import { PROJECT } from './command';
import { makeTree } from './trees';

/** Makes one file of a TypeScript file and all that it imports, for a Node that has no tools. */
export async function bundle(source: string): Promise<string> {
  const outDir = makeTree();
  const output = { format: 'cjs', entryFileNames: 'bundle.cjs' } as const;
  await build({
    root: PROJECT,
    configFile: false,
    logLevel: 'error',
    ssr: { noExternal: true },
    build: { ssr: source, target: 'node18', outDir, rolldownOptions: { output } },
  });
  return join(outDir, output.entryFileNames);
}
