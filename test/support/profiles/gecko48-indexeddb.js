// Before Firefox 60, promise callbacks ran after a transaction had moved on. So one is usable only in the
// code that made it, and inside the listeners of its requests.
/* global rig */

const justMade = new WeakSet();
let listening = null;

rig.wrap(IDBDatabase.prototype, 'transaction', (open, ...args) => {
  const transaction = open(...args);
  justMade.add(transaction);
  Promise.resolve().then(() => justMade.delete(transaction));
  return transaction;
});

const wrappers = new WeakMap();
function activating(listener) {
  if (!listener) return listener;
  if (!wrappers.has(listener)) {
    wrappers.set(listener, function (event) {
      listening = event.target.transaction;
      try {
        return listener.handleEvent ? listener.handleEvent(event) : listener.call(this, event);
      } finally {
        listening = null;
      }
    });
  }
  return wrappers.get(listener);
}

for (const method of ['addEventListener', 'removeEventListener']) {
  rig.wrap(IDBRequest.prototype, method, (original, type, listener, options) =>
    original(type, activating(listener), options),
  );
}

for (const [{ prototype }, handler] of [
  [IDBRequest, 'onsuccess'],
  [IDBRequest, 'onerror'],
  [IDBOpenDBRequest, 'onupgradeneeded'],
]) {
  const { set } = Object.getOwnPropertyDescriptor(prototype, handler);
  Object.defineProperty(prototype, handler, {
    set(listener) {
      set.call(this, activating(listener));
    },
  });
}

function transactionOf(owner) {
  if (owner instanceof IDBTransaction) return owner;
  if (owner instanceof IDBCursor) return transactionOf(owner.source);
  return (owner instanceof IDBIndex ? owner.objectStore : owner).transaction;
}

function guard(prototype, method, errorName) {
  rig.wrap(prototype, method, function (original, ...args) {
    const transaction = transactionOf(this);
    if (transaction !== listening && !justMade.has(transaction)) {
      throw new DOMException(`${method}() came after a promise callback, too late for Gecko 48`, errorName);
    }
    return original(...args);
  });
}

guard(IDBTransaction.prototype, 'objectStore', 'InvalidStateError');
for (const { prototype } of [IDBObjectStore, IDBIndex, IDBCursor]) {
  for (const method of Object.keys(prototype)) {
    if (Object.getOwnPropertyDescriptor(prototype, method).value)
      guard(prototype, method, 'TransactionInactiveError');
  }
}

for (const method of ['createObjectStore', 'deleteObjectStore']) {
  rig.wrap(IDBDatabase.prototype, method, (original, ...args) => {
    if (!listening)
      throw new DOMException(`${method}() came after the upgrade listener`, 'InvalidStateError');
    return original(...args);
  });
}
