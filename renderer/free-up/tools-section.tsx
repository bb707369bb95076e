import { Wrench } from 'lucide-react';
import { printable } from '../../shared/names';
import type { ToolSpace } from '../../shared/suggestions';
import { notify, report } from '../state/notices';
import { useFormats } from '../state/settings';
import { Card } from './card';
import { usePageMeasure } from './use-findings';

async function copyCommand(command: string): Promise<void> {
  await navigator.clipboard.writeText(command);
  notify('Copied the command. Paste it into a terminal.');
}

function ToolLine({ space }: { space: ToolSpace }) {
  const formats = useFormats();
  const measure = usePageMeasure();
  const { tool, why, command, path, bytes, isLowerBound } = space;

  return (
    <li className="line">
      <h3 className="line-title">
        <Wrench className="entry-icon" />
        <span className="line-name">{tool}</span>
        <span className="line-place path-end">
          <bdi>{printable(path)}</bdi>
        </span>
      </h3>
      {bytes && (
        <span className="line-size" title="All that it holds. The command may free less.">
          {isLowerBound && '≥ '}
          {formats.bytes(bytes[measure])}
        </span>
      )}
      <p className="line-note">{why}</p>
      <div className="line-controls">
        <code>{command}</code>
        <button
          type="button"
          className="link"
          aria-label={`Copy the command for ${tool}`}
          onClick={() => copyCommand(command).catch(report)}
        >
          Copy
        </button>
      </div>
    </li>
  );
}

/** Space that only its own tool should free. It has no ticks, and is in no total. */
export function ToolsSection({ tools }: { tools: readonly ToolSpace[] }) {
  if (tools.length === 0) return null;

  return (
    <Card
      title="Other programs’ space"
      explanation="Each frees it with a command of its own, which is yours to run."
    >
      {tools.map((space) => (
        <ToolLine key={`${space.rule} ${space.path}`} space={space} />
      ))}
    </Card>
  );
}
