import { expect, test } from 'vitest';
import { scanned } from '../../../test/scanning';
import { makeTree, shell } from '../../../test/trees';
import { isLinux } from '../../../test/truth';
import { surveyAbsolute } from '../survey/survey';
import { recheckRebuildable } from './recheck-rebuildable';

const PROJECT = { 'Cargo.toml': 1, src: { 'main.rs': 1 }, target: { debug: { deps: { app: 9 } } } };

/** The index is made before the script runs, and never hears of its changes. */
async function recheckAfter(script: string) {
  const root = makeTree(PROJECT);
  const { tree } = await scanned(root);
  shell(root, script);
  const [item] = await surveyAbsolute([`${root}/target`]);
  return recheckRebuildable(tree, item, new AbortController().signal);
}

test.runIf(isLinux).each([
  ['git init -q target/debug/deps/fork', /holds a repository/],
  ['git init -q --bare target/mirror', /holds a repository/],
  ['git init -q; git add target', /tracks something/],
  ['rm Cargo.toml', /marked it as rebuildable/],
  ['rm -r target/debug; touch target/ideas', /what its tool makes/],
  ['rm -r target; touch target', /no longer a folder/],
  ['mv target other; ln -s other target', /no longer a folder/],
  ['rm -r target', /no longer be found/],
])('there is an objection after: %s', async (script, objection) => {
  expect((await recheckAfter(script)).objection).toMatch(objection);
});

test.runIf(isLinux)('a new build changes nothing, and a new key gives a caution', async () => {
  expect(await recheckAfter('git init -q; mkdir target/release')).toEqual({ label: 'Rust build' });
  expect(await recheckAfter('mkdir target/deploy; echo 1 >target/deploy/x-keypair.json')).toEqual({
    label: 'Rust build',
    caution: 'It holds what looks like a key (deploy/x-keypair.json).',
  });
});
