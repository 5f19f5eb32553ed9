// Only in the browser build, which has no package to load from.
declare const self: ServiceWorkerGlobalScope;
/** Set by the build. */
declare const OFFLINE_FILES: string[];

const CACHE = 'kaipush';

/** The network comes first, so that an updated relay serves its own app at once. */
function fromNetworkOrCache(request: Request, file: string): Promise<Response> {
  return fetch(request)
    .catch(() => Response.error())
    .then((response) => {
      if (!response.ok) return caches.match(file).then((kept) => kept || response);
      const copy = response.clone();
      caches
        .open(CACHE)
        .then((cache) => cache.put(file, copy))
        .catch(String);
      return response;
    });
}

self.addEventListener('install', (event) => {
  // Without the cache the app still works online, so a failure here must not stop the worker.
  event.waitUntil(
    caches
      .open(CACHE)
      .then((cache) => cache.addAll(OFFLINE_FILES))
      .catch(String),
  );
});

self.addEventListener('fetch', (event) => {
  const file = event.request.url.replace(self.registration.scope, '').replace(/[?#].*/, '') || 'index.html';
  if (OFFLINE_FILES.includes(file)) event.respondWith(fromNetworkOrCache(event.request, file));
});

export {};
