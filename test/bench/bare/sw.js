// The least that a worker can do with a push: one put, and a notification.
self.addEventListener('push', (event) => {
  const message = event.data.json();
  const stored = new Promise((resolve) => {
    const opening = indexedDB.open('bare');
    opening.onupgradeneeded = () => opening.result.createObjectStore('messages', { keyPath: 'id' });
    opening.onsuccess = () => {
      const transaction = opening.result.transaction('messages', 'readwrite');
      transaction.objectStore('messages').put(message);
      transaction.oncomplete = resolve;
    };
  });
  event.waitUntil(
    stored.then(() =>
      self.registration.showNotification(message.title, { body: message.body, tag: message.id }),
    ),
  );
});
