// Where Gecko 48 has the method but not today's behaviour.
/* global rig */

// The third argument is only `useCapture`, so an options object means true.
for (const method of ['addEventListener', 'removeEventListener']) {
  const original = EventTarget.prototype[method];
  EventTarget.prototype[method] = function (type, listener, options) {
    original.call(this ?? self, type, listener, Boolean(options));
  };
}

self.URLSearchParams = new Proxy(URLSearchParams, {
  construct: (Original, [init = '']) => new Original(String(init)),
});

if (rig.inPage) {
  for (const type of ['focusin', 'focusout']) {
    window.addEventListener(type, (event) => event.stopImmediatePropagation(), true);
  }
  rig.wrap(HTMLElement.prototype, 'focus', (focus) => focus());
  rig.wrap(Element.prototype, 'scrollIntoView', (scrollIntoView, options) => {
    if (![undefined, 'start', 'end'].includes(options?.block)) {
      throw new TypeError(`'${options.block}' is not a valid value for enumeration ScrollLogicalPosition.`);
    }
    scrollIntoView(options);
  });
}
