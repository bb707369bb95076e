import { LoaderCircle } from 'lucide-react';

export function Spinner() {
  return (
    <span className="spinner">
      <LoaderCircle />
    </span>
  );
}
