// Takes away what the engine lacks. It runs last, as the other parts need some of it to set themselves up.
/* global rig */

const roots = { TypedArray: Object.getPrototypeOf(Int8Array) };
const globalChain = [];
for (let link = self; link !== EventTarget.prototype; link = Object.getPrototypeOf(link))
  globalChain.push(link);

const find = (path) =>
  path.split('.').reduce((parent, step) => (parent === self && roots[step]) || parent?.[step], self);

// Every owner is found first, since some are removed themselves.
const doomed = Object.entries(rig.missing).map(([path, names]) => ({ owner: find(path), names }));
for (const { owner, names } of doomed) {
  if (Object(owner) !== owner) continue;
  // The global object keeps some of its members itself, and some on its prototypes.
  for (const holder of globalChain.includes(owner) ? globalChain : [owner]) {
    for (const name of names) Reflect.deleteProperty(holder, name);
  }
}
