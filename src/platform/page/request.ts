import type { Button } from '../../message/message';

declare const XMLHttpRequest: new (options?: { mozSystem: boolean }) => XMLHttpRequest;

const TIMEOUT_MS = 20000;

function send(request: XMLHttpRequest, body?: string): Promise<XMLHttpRequest> {
  return new Promise((resolve) => {
    request.timeout = TIMEOUT_MS;
    request.onloadend = () => resolve(request);
    request.send(body);
  });
}

/**
 * Makes an http button's request, and resolves to the status, or to 0 for no answer. Few webhooks allow CORS,
 * and only the page can skip it, through `systemXHR`. Browsers ignore that option.
 */
export async function callButton({ method = 'POST', url = '', headers = {}, body }: Button): Promise<number> {
  const request = new XMLHttpRequest({ mozSystem: true });
  request.open(method, url);
  Object.keys(headers).forEach((name) => request.setRequestHeader(name, headers[name] ?? ''));
  return (await send(request, body)).status;
}

/** Reads a JSON file of the package. XMLHttpRequest is the way known to work with KaiOS 2.5's `app:` URLs. */
export async function loadJson(path: string): Promise<unknown> {
  const request = new XMLHttpRequest();
  request.open('GET', path);
  request.overrideMimeType('application/json; charset=utf-8');
  return JSON.parse((await send(request)).responseText);
}
