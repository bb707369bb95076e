import type { Batch } from '../../shared/batch';

/** Keeps each batch for as long as some folder's listing lies in it. */
export class BatchStore {
  private readonly batches: (Batch | undefined)[] = [];
  private readonly users: number[] = [];
  private readonly freePlaces: number[] = [];
  private readonly places = new Map<Batch, number>();

  get(place: number): Batch {
    return this.batches[place] as Batch;
  }

  /** Returns the batch's place. Each call needs one `release`. */
  retain(batch: Batch): number {
    let place = this.places.get(batch);
    if (place === undefined) {
      place = this.freePlaces.pop() ?? this.batches.length;
      this.places.set(batch, place);
      this.batches[place] = batch;
      this.users[place] = 0;
    }
    this.users[place]++;
    return place;
  }

  release(place: number): void {
    if (--this.users[place] > 0) return;

    this.places.delete(this.get(place));
    this.batches[place] = undefined;
    this.freePlaces.push(place);
  }
}
