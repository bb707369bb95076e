import { LargestPanel } from './largest-panel';

export function SidePanel() {
  return (
    <aside className="side-panel" aria-label="Largest">
      <LargestPanel />
    </aside>
  );
}
