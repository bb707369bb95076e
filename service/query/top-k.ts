/** Keeps the largest few of however many items are offered. */
export class TopK<Item> {
  /** An item that scores less than this can no longer be among the largest. */
  threshold = Number.NEGATIVE_INFINITY;

  private candidates: { item: Item; score: number }[] = [];

  constructor(private readonly capacity: number) {}

  /** Among items with equal scores, those offered first are kept. */
  offer(item: Item, score: number): void {
    if (this.candidates.push({ item, score }) > this.capacity * 2) this.trim();
  }

  /** Largest first. */
  sortedItems(): Item[] {
    this.trim();
    return this.candidates.map(({ item }) => item);
  }

  private trim(): void {
    this.candidates = this.candidates
      .sort((left, right) => right.score - left.score)
      .slice(0, this.capacity);
    if (this.candidates.length < this.capacity) return;
    this.threshold = this.candidates.at(-1)?.score ?? Number.POSITIVE_INFINITY;
  }
}
