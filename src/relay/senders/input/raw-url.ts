import type { Server } from 'node:http';

const BODY = JSON.stringify({
  code: 40000,
  http: 400,
  error: 'the URL has a character that must be percent-encoded; curl does that with -G --data-urlencode',
});

/** Node refuses `?title=Café` before any route sees it, and by default does not say why. */
export function explainRawUrls(server: Server): void {
  server.prependListener('clientError', (error: NodeJS.ErrnoException, socket) => {
    if (error.code !== 'HPE_INVALID_URL' || !socket.writable) return;
    const headers = `Connection: close\r\nContent-Type: application/json\r\nContent-Length: ${BODY.length}`;
    socket.end(`HTTP/1.1 400 Bad Request\r\n${headers}\r\n\r\n${BODY}`);
  });
}
