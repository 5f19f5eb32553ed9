// Takes away what the engine lacks. It runs last, as the other parts need some of it to set themselves up.
/* global rig */

const roots = { TypedArray: Object.getPrototypeOf(Int8Array) };
const globalChain = [];
for (let link = self; link !== EventTarget.prototype; link = Object.getPrototypeOf(link))
  globalChain.push(link);

const doomed = rig.missing.map((path) => {
  const names = path.split('.');
  const name = names.pop();
  const owner = names.reduce((parent, step) => (parent === self && roots[step]) || parent?.[step], self);
  // The global object keeps some of its members itself, and some on its prototypes.
  return { name, owners: globalChain.includes(owner) ? globalChain : [owner] };
});
for (const { name, owners } of doomed) {
  for (const owner of owners) if (Object(owner) === owner) Reflect.deleteProperty(owner, name);
}
