/** As in PNG, the line ends show at once when a transfer has treated the file as text. */
export const MAGIC = Buffer.from('DIRSCOPE\r\n\x1a\n', 'latin1');
