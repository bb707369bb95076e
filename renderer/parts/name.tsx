/** A shorter name is seldom cut, and plain text is quicker to draw. */
const MIN_LENGTH_TO_SPLIT = 14;
/** Without its first dot, which would look like a fourth one after an ellipsis. */
const EXTENSION = /(?<=.\.)(?:tar\.)?[\p{L}\p{N}]{1,8}$/u;

/** A printable name. If there is no room, it is cut before its extension. */
export function Name({ className, text }: { className: string; text: string }) {
  const start = text.length < MIN_LENGTH_TO_SPLIT ? -1 : text.search(EXTENSION);

  return (
    <bdi className={start > 0 ? `${className} with-extension` : className} title={text}>
      {start > 0 ? (
        <>
          <span>{text.slice(0, start)}</span>
          {text.slice(start)}
        </>
      ) : (
        text
      )}
    </bdi>
  );
}

/** A printable path. If there is no room, it loses its beginning. */
export function PathEnd({ className = '', text }: { className?: string; text: string }) {
  return (
    <span className={`${className} path-end`} title={text}>
      <bdi>{text}</bdi>
    </span>
  );
}
