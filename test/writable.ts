import { Session } from '../service/session/session';

/** A session that may change files, for a program that runs without vitest. It has no desktop. */
export async function openWritable(location: string) {
  const refuse = (): Promise<never> => Promise.reject(new Error('There is no desktop here.'));
  const rules = { exclude: [], crossMounts: false };
  const session = new Session({
    scanOptions: rules,
    chooseDestination: refuse,
    fileActions: {
      open: refuse,
      reveal: refuse,
      openTerminal: refuse,
      openTrash: refuse,
      openPrivacySettings: refuse,
    },
  });

  await session.handlers.open({ location, rules, watch: false });
  return { session, service: session.handlers };
}
