/** Keeps the largest few of however many items are offered. */
export class TopK<Item> {
  /** An item smaller than this cannot get a place any more. */
  threshold = Number.NEGATIVE_INFINITY;

  private candidates: { item: Item; score: number }[] = [];

  constructor(private readonly capacity: number) {}

  /** Of equal items, those offered first win. */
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
