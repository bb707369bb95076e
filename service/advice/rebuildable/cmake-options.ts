/** The options that a CMake build was configured with. Only its CMakeCache.txt records them. */

const MAX_OPTIONS = 30;
const ENTRY = /^([\w.+-]+):([A-Z]+)=(.*)$/gm;
/** The cache is untrusted text. These characters mean nothing to any shell within double quotes. */
const SAFE_VALUE = /^[\w ./:=+,;@-]*$/;
/** CMake hides these as advanced, but they are empty until a user sets them. */
const SET_BY_USERS = /^CMAKE_(?:TOOLCHAIN_FILE|(?:C|CXX)_FLAGS|EXPORT_COMPILE_COMMANDS)$/;

function isChoice(name: string, type: string, value: string, isAdvanced: boolean): boolean {
  if (value === '' || type === 'INTERNAL' || type === 'STATIC') return false;
  if (type === 'UNINITIALIZED' || SET_BY_USERS.test(name)) return true;
  if (name === 'CMAKE_INSTALL_PREFIX') return !/^\/usr\/local$|^C:\/Program Files/.test(value);
  if (/^CMAKE_\w+_COMPILER$/.test(name)) return type === 'STRING';

  // CMake has searched for the other paths, and will find them again.
  return type === 'PATH' || type === 'FILEPATH' ? name === 'CMAKE_PREFIX_PATH' : !isAdvanced;
}

/** The arguments that configure the build again. `isComplete` is false if some had to be left out. */
export function cmakeOptionsIn(cache: string): { options: string[]; isComplete: boolean } {
  const entries = [...cache.matchAll(ENTRY)];
  const values = new Map(entries.map(([, name, , value]) => [name, value]));
  const generator = values.get('CMAKE_GENERATOR');

  const all = entries
    .filter(([, name, type, value]) => isChoice(name, type, value, values.has(`${name}-ADVANCED`)))
    .map(([, name, , value]) => ({ flag: `-D${name}=`, value }));
  if (generator) all.unshift({ flag: '-G ', value: generator });

  const options = all
    .filter(({ value }) => SAFE_VALUE.test(value))
    .slice(0, MAX_OPTIONS)
    .map(({ flag, value }) => (/[ ,;@]/.test(value) ? `${flag}"${value}"` : flag + value));
  return { options, isComplete: options.length === all.length };
}
