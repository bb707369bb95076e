/** The columns that a CSV of entries can have on request, in their order. */
export const EXTRA_COLUMNS = ['readable', 'share', 'level', 'parent', 'extension'] as const;
export type ExtraColumn = (typeof EXTRA_COLUMNS)[number];
