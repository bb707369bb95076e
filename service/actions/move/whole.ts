import { engine } from '../../../native/backends/chosen';
import { Flag } from '../../../shared/batch';
import { printable } from '../../../shared/names';
import { findWithin, type SurveyedItem } from '../survey/survey';

/** Why a copy of this survey would not be the whole item, in words that can follow a colon. */
export function whyNotCopiable(item: SurveyedItem): string | undefined {
  if (!engine().backend.copying) return 'moving to another drive needs the native addon';

  const subjectOf = (path: string): string => (path === item.absolute ? 'it' : printable(path));
  const [problem] = item.problems;
  if (problem) return `${subjectOf(problem.path)} cannot be read: ${problem.message}`;

  const [mount] = findWithin(item, (batch, at) => batch.flags[at] & (Flag.Mount | Flag.Repeat));
  if (mount) return `${subjectOf(mount)} is a mount. Unmount that first`;

  const [inCloud] = findWithin(item, (batch, at) => batch.flags[at] & Flag.Cloud);
  return inCloud && `${subjectOf(inCloud)} is stored in the cloud. Download it first`;
}
