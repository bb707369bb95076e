import type { ReactNode } from 'react';

interface CardProps {
  title: string;
  explanation: ReactNode;
  action?: ReactNode;
  total?: string;
  children: ReactNode;
}

/** A part of the page: a heading with its total, over a box of lines. */
export function Card({ title, explanation, action, total, children }: CardProps) {
  return (
    <section className="card" aria-label={title}>
      <div className="card-heading">
        <h2>{title}</h2>
        <p className="hint">{explanation}</p>
        {action}
        {total && <strong className="line-size">{total}</strong>}
      </div>
      <ul className="lines">{children}</ul>
    </section>
  );
}
