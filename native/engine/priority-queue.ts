/** The most urgent first. */
export const Priority = {
  /** Someone waits to see it. It gets a thread of its own. */
  Clicked: 0,
  /** It has changed on the disk, or is open in the window and may have. */
  Changed: 1,
  /** It counts towards a total that is in view. */
  InView: 2,
  Normal: 3,
  /** It is read again only in case it has changed unnoticed. */
  Recheck: 4,
} as const;

export type Priority = (typeof Priority)[keyof typeof Priority];

/** Holds each item once. Within a priority the last in is first out, so subtrees finish one by one. */
export class PriorityQueue<Item> {
  private readonly priorities = new Map<Item, Priority>();
  /** An item that has been raised or deleted stays in its old stack, and is skipped there. */
  private readonly stacks: Item[][] = Object.values(Priority).map(() => []);

  get size(): number {
    return this.priorities.size;
  }

  has(item: Item): boolean {
    return this.priorities.has(item);
  }

  /** An item that is there already keeps the more urgent of the two priorities. */
  push(item: Item, priority: Priority): void {
    if (priority >= (this.priorities.get(item) ?? Number.POSITIVE_INFINITY)) return;

    this.priorities.set(item, priority);
    this.stacks[priority].push(item);
  }

  /** The next item of exactly this priority. */
  pop(priority: Priority): Item | undefined {
    const stack = this.stacks[priority];
    for (let item = stack.pop(); item !== undefined; item = stack.pop()) {
      if (this.priorities.get(item) !== priority) continue;
      this.priorities.delete(item);
      return item;
    }
    return undefined;
  }

  delete(item: Item): void {
    this.priorities.delete(item);
  }

  /** Gives the items that have one of these priorities a new one, which may also be lower. */
  reassign(priorities: readonly Priority[], priorityOf: (item: Item) => Priority): void {
    const items: Item[] = [];
    for (const priority of priorities) {
      for (let item = this.pop(priority); item !== undefined; item = this.pop(priority)) {
        items.push(item);
      }
    }
    for (const item of items.reverse()) this.push(item, priorityOf(item));
  }
}
