// A desktop has no soft keys, so the test presses function keys, which the page sees under KaiOS's names.
/* global rig */

if (rig.inPage) {
  const NAMES = { F2: 'SoftLeft', F4: 'SoftRight', F8: 'EndCall', F9: 'Call' };
  const nativeKey = Object.getOwnPropertyDescriptor(KeyboardEvent.prototype, 'key').get;
  for (const property of ['key', 'keyCode']) {
    const { get } = Object.getOwnPropertyDescriptor(KeyboardEvent.prototype, property);
    rig.getter(KeyboardEvent.prototype, property, function () {
      const name = NAMES[nativeKey.call(this)];
      if (!name) return get.call(this);
      return property === 'key' ? name : 0;
    });
  }

  const watchBack = (event) => {
    const deletes =
      event.key === 'Backspace' && event.target.matches('input, textarea') && event.target.value;
    if (deletes || !['Backspace', 'EndCall'].includes(event.key)) return;
    setTimeout(() => event.defaultPrevented || rig.tell('back'));
  };
  window.addEventListener('keydown', watchBack, true);

  /** Resolves once the page has painted, run its effects and finished its calls to the system. */
  rig.settle = async () => {
    await new Promise((resolve) => {
      requestAnimationFrame(resolve);
      // A hidden page gets no frames.
      setTimeout(resolve, 100);
    });
    await new Promise((resolve) => setTimeout(() => setTimeout(resolve)));
    await rig.calls;
  };
}
