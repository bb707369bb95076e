import { LoaderCircle } from 'lucide-react';

const ICON = <LoaderCircle />;

export function Spinner() {
  return <span className="spinner">{ICON}</span>;
}
