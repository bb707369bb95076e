/** Timing, medians and the report. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

export const PROJECT = join(__dirname, '..');
export const DIRSCOPE = [process.execPath, join(PROJECT, 'out/node/cli.js')];
export const ROUNDS = Number(process.env.ROUNDS ?? 5);

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((left, right) => left - right);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function output([command, ...args]: string[]): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, { maxBuffer: 2 ** 30 });
  if (status !== 0) throw new Error(`${command} failed: ${error?.message ?? stderr}`);
  return String(stdout);
}

export function isInstalled(command: string): boolean {
  return spawnSync('which', [command]).status === 0;
}

export async function timed(work: () => unknown): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

export function timedCommand(command: string[]): Promise<number> {
  return timed(() => output(command));
}

/** Runs each contender in turn, round after round, so that a slow spell hits all alike. */
export async function medians<Name extends string>(
  contenders: Record<Name, () => number | Promise<number>>,
  unit = 'ms',
): Promise<Record<Name, number>> {
  const names = Object.keys(contenders) as Name[];
  const samples = names.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [position, name] of names.entries())
      samples[position].push(await contenders[name]());
  }

  for (const [position, name] of names.entries()) {
    const [least, most] = [Math.min(...samples[position]), Math.max(...samples[position])];
    note(name, `${brief(median(samples[position]))} ${unit} (${brief(least)} to ${brief(most)})`);
  }
  const results = names.map((name, position) => [name, median(samples[position])]);
  return Object.fromEntries(results);
}

export function brief(value: number): string {
  return value >= 100 ? Math.round(value).toLocaleString('en-US') : value.toPrecision(3);
}

export function note(label: string, text: string): void {
  console.log(`  ${label.padEnd(44)} ${text}`);
}

export function target(label: string, value: number, bound: '≤' | '≥', limit: number): void {
  const isMet = bound === '≤' ? value <= limit : value >= limit;
  note(`→ ${label}`, `${brief(value)} (target ${bound} ${limit}) ${isMet ? 'met' : 'MISSED'}`);
}

export function checkCount(who: string, counted: number, expected: number): void {
  if (counted !== expected) throw new Error(`${who} counted ${counted} entries, not ${expected}.`);
}
