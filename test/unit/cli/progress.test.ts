import { withProgress } from '../../../src/cli/install/progress';

test('on a terminal the bar moves in place, and a failed upload leaves it where it stopped', async () => {
  const { isTTY } = process.stdout;
  const drawn: unknown[] = [];
  jest.spyOn(process.stdout, 'write').mockImplementation((text) => drawn.push(text) > 0);
  jest.spyOn(console, 'log').mockImplementation((line) => drawn.push(`${line}\n`));
  process.stdout.isTTY = true;
  try {
    const upload = withProgress(40_000, async (show) => {
      show(10_000);
      throw new Error('Unplugged');
    });
    await expect(upload).rejects.toThrow('Unplugged');
  } finally {
    process.stdout.isTTY = isTTY;
    jest.restoreAllMocks();
  }
  expect(drawn).toEqual([
    'Uploading [--------------------] 0% of 40 kB\r',
    'Uploading [#####---------------] 25% of 40 kB\r',
    'Uploading [#####---------------] 25% of 40 kB\n',
  ]);
});
