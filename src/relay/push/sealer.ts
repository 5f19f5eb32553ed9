import { Worker } from 'node:worker_threads';
import { seal, SEALING_THREAD, type Plain, type Sealed } from './seal';

/** Fewer than this are done before a thread would have answered. */
const MIN_FOR_THREAD = 8;
const BATCH = 32;

interface Job {
  plain: Plain;
  resolve: (sealed: Sealed | undefined) => void;
}

interface Thread {
  worker: Worker;
  batches: Job[][];
}

const sealHere = (jobs: Job[]): void => jobs.forEach(({ plain, resolve }) => resolve(seal(plain)));

/** Spreads a broadcast's encryption over worker threads, which start only when there is one. */
export class Sealer {
  private readonly threads = new Set<Thread>();
  private jobs: Job[] = [];

  constructor(
    private maxThreads: number,
    private readonly onError: (error: Error) => void,
  ) {}

  seal(plain: Plain): Promise<Sealed | undefined> {
    if (!this.jobs.length) process.nextTick(() => this.distribute());
    return new Promise((resolve) => this.jobs.push({ plain, resolve }));
  }

  async close(): Promise<void> {
    this.maxThreads = 0;
    await Promise.all([...this.threads].map(({ worker }) => worker.terminate()));
  }

  private distribute(): void {
    const jobs = this.jobs;
    this.jobs = [];
    if (jobs.length < MIN_FOR_THREAD || !this.maxThreads) return sealHere(jobs);
    while (jobs.length) {
      const batch = jobs.splice(0, BATCH);
      const thread = this.leastBusy();
      thread.batches.push(batch);
      thread.worker.postMessage(batch.map(({ plain }) => plain));
    }
  }

  private leastBusy(): Thread {
    const [best] = [...this.threads].sort((a, b) => a.batches.length - b.batches.length);
    return best && (!best.batches.length || this.threads.size >= this.maxThreads) ? best : this.start();
  }

  private start(): Thread {
    // Each key pair holds native memory until it is collected, so a small heap keeps the process small.
    const resourceLimits = { maxYoungGenerationSizeMb: 4, maxOldGenerationSizeMb: 64 };
    const worker = new Worker(require.resolve('./seal'), { workerData: SEALING_THREAD, resourceLimits });
    const thread: Thread = { worker, batches: [] };
    worker.on('message', (sealed: (Sealed | undefined)[]) => {
      thread.batches.shift()?.forEach(({ resolve }, index) => resolve(sealed[index]));
    });
    worker.on('error', (error) => {
      this.maxThreads = Math.max(0, this.maxThreads - 1);
      this.onError(error);
    });
    worker.on('exit', () => {
      this.threads.delete(thread);
      sealHere(thread.batches.flat());
    });
    this.threads.add(thread);
    return thread;
  }
}
