const capacity = 1024 * 1024;

/** The newest bytes of a file, so that following it needs no request. */
export class RecentBytes {
  private readonly bytes = new Uint8Array(capacity);
  private length = 0;
  /** The offset in the file just past the last byte. */
  end = 0;

  /** Adds bytes that lie at this offset. Unless they follow on from what is held, they replace it. */
  add(offset: number, data: Uint8Array): void {
    if (offset !== this.end) this.length = 0;
    const added = data.subarray(-capacity / 2);
    if (added.length < data.length) this.length = 0;
    if (this.length + added.length > capacity) {
      this.bytes.copyWithin(0, this.length - capacity / 2, this.length);
      this.length = capacity / 2;
    }
    this.bytes.set(added, this.length);
    this.length += added.length;
    this.end = offset + data.length;
  }

  read(from: number, to: number): Uint8Array | undefined {
    const start = this.end - this.length;
    return from >= start && to <= this.end ? this.bytes.slice(from - start, to - start) : undefined;
  }
}
