/** What ssh wants of the user, such as a password. An answer goes straight to the service, and is not kept. */
import { create } from 'zustand';
import type { Client } from '../../shared/contract';
import type { Question } from '../../shared/servers';
import { useConnection } from '../remote/connection';

export interface OpenQuestion extends Question {
  id: string;
  /** Takes nothing for Cancel. */
  answer(text: string | undefined): void;
}

/** Oldest first. */
export const useQuestions = create<{ open: OpenQuestion[] }>(() => ({ open: [] }));

export const ask: Client['ask'] = (question) =>
  new Promise((resolve) => {
    const answer = (text: string | undefined): void => {
      useQuestions.setState(({ open }) => ({ open: open.filter(({ id }) => id !== question.id) }));
      stopWatching();
      resolve(text);
    };
    // A service that has stopped cannot withdraw its questions.
    const stopWatching = useConnection.subscribe(({ isLost }) => isLost && answer(undefined));
    useQuestions.setState(({ open }) => ({ open: [...open, { ...question, answer }] }));
  });

export function withdrawQuestion(id: string): void {
  const { open } = useQuestions.getState();
  open.find((question) => question.id === id)?.answer(undefined);
}
