/** The folders that wait for the walk. Last in is first out, so subtrees finish one by one. */
export class Frontier {
  private urgent: number[] = [];
  private others: number[] = [];
  private isUrgent: (folder: number) => boolean = () => false;

  get length(): number {
    return this.urgent.length + this.others.length;
  }

  push(folder: number): void {
    (this.isUrgent(folder) ? this.urgent : this.others).push(folder);
  }

  pop(): number | undefined {
    return this.urgent.pop() ?? this.others.pop();
  }

  /** Moves the folders that pass the test to the front, those that come later too. */
  prefer(isUrgent: (folder: number) => boolean): void {
    const waiting = this.others.concat(this.urgent);
    this.isUrgent = isUrgent;
    this.urgent = [];
    this.others = [];
    for (const folder of waiting) this.push(folder);
  }
}
