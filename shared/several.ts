/** Several folders that are open as one tree have one location, so that history and tabs need nothing new. */
import * as v from 'valibot';
import { joinedWith } from './format';
import { rootName } from './paths';

const PREFIX = 'several:';
const listSchema = v.pipe(v.string(), v.parseJson(), v.array(v.string()), v.minLength(1));

export function joinLocations(locations: readonly string[]): string {
  return locations.length === 1 ? locations[0] : PREFIX + JSON.stringify(locations);
}

/** Any other location gives itself alone. */
export function splitLocation(location: string): string[] {
  if (!location.startsWith(PREFIX)) return [location];

  const list = v.safeParse(listSchema, location.slice(PREFIX.length));
  return list.success ? list.output : [location];
}

/** What to call several folders, such as "Music and Photos" or "Music, Photos and 3 more". */
export function nameOfSeveral(roots: readonly string[]): string {
  const names = roots.map(rootName);
  const shown = names.length > 3 ? [names[0], names[1], `${names.length - 2} more`] : names;
  return joinedWith(shown, 'and');
}
