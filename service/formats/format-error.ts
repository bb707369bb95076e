import { DirscopeError } from '../../shared/errors';

/** A fault in a stored scan. Its message is printed after "Cannot open FILE: ". */
export class FormatError extends DirscopeError {
  constructor(code: 'ETRUNCATED' | 'ECORRUPT' | 'ENEWER' | 'EFOREIGN' | 'ELIMIT', message: string) {
    super(code, message);
  }
}

export function corrupt(fault: string): FormatError {
  return new FormatError('ECORRUPT', `it is corrupt (${fault})`);
}

export function truncated(): FormatError {
  return new FormatError('ETRUNCATED', 'it is truncated, and ends before its data does');
}

export function foreign(
  why = 'it is neither a folder, a snapshot, an ncdu export nor an NTFS volume',
): FormatError {
  return new FormatError('EFOREIGN', why);
}
