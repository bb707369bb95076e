/** Keeps the largest few of however many items are offered. */
export class TopK<Item> {
  /** An item smaller than this cannot get a place any more. */
  threshold = Number.NEGATIVE_INFINITY;

  private held: { item: Item; weight: number }[] = [];

  constructor(private readonly places: number) {}

  /** Of equal items, those offered first win. */
  offer(item: Item, weight: number): void {
    if (this.held.push({ item, weight }) > this.places * 2) this.trim();
  }

  /** Largest first. */
  winners(): Item[] {
    this.trim();
    return this.held.map(({ item }) => item);
  }

  private trim(): void {
    this.held = this.held.sort((left, right) => right.weight - left.weight).slice(0, this.places);
    if (this.held.length < this.places) return;
    this.threshold = this.held.at(-1)?.weight ?? Number.POSITIVE_INFINITY;
  }
}
