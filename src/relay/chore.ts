/** Background work that never overlaps itself. Asked for while it runs, it runs once more afterwards. */
export class Chore {
  private wanted = false;
  private running?: Promise<void>;

  constructor(
    private readonly work: () => Promise<void>,
    private readonly onError: (error: unknown) => void,
  ) {}

  request(): void {
    this.wanted = true;
    this.running ??= this.run();
  }

  async finished(): Promise<void> {
    await this.running;
  }

  private async run(): Promise<void> {
    while (this.wanted) {
      // SQLite answers without yielding, so this is what lets requests and replies through.
      await new Promise(setImmediate);
      this.wanted = false;
      await this.work().catch(this.onError);
    }
    this.running = undefined;
  }
}
