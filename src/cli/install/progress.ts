const WIDTH = 20;

function bar(sent: number, total: number): string {
  const filled = '#'.repeat(Math.floor((WIDTH * sent) / total)).padEnd(WIDTH, '-');
  return `Uploading [${filled}] ${Math.floor((100 * sent) / total)}% of ${Math.ceil(total / 1000)} kB`;
}

/** Runs an upload under a progress bar. A terminal sees it move; a log gets one line, with how far it came. */
export async function withProgress<T>(
  total: number,
  upload: (show: (sent: number) => void) => Promise<T>,
): Promise<T> {
  let line = '';
  const show = (sent: number): void => {
    line = bar(sent, total);
    if (process.stdout.isTTY) process.stdout.write(`${line}\r`);
  };
  try {
    show(0);
    const result = await upload(show);
    show(total);
    return result;
  } finally {
    console.log(line);
  }
}
