// Device Storage over the card in sd-card.ts. kaios2.js and kaios3.js each add their own `enumerate`.
/* global rig */

const ROOT = '/sdcard/';
const card = (operation, ...args) => rig.call('sdCard', operation, ...args);
const relative = (path) => String(path).replace(ROOT, '');

function toFile({ name, base64, lastModified }) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  return new File([bytes], ROOT + name, { lastModified });
}

function toBase64(blob) {
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.replace(/^.*,/, ''));
    reader.readAsDataURL(blob);
  });
}

rig.deviceStorages = (type, enumerate) => {
  if (type !== 'sdcard' || !rig.callNow('hasCardSlot')) return [];
  const add = (blob, path) => toBase64(blob).then((base64) => card('add', relative(path), base64));
  const list = (folder) => card('list', typeof folder === 'string' ? relative(folder) : '');
  const storage = {
    storageName: 'sdcard',
    default: true,
    isRemovable: true,
    lowDiskSpace: false,
    addNamed: (blob, path) => rig.domRequest(add(blob, path).then(() => ROOT + relative(path))),
    get: (path) => rig.domRequest(card('get', relative(path)).then(toFile)),
    delete: (path) => rig.domRequest(card('delete', relative(path))),
    available: () => rig.domRequest(card('available')),
    freeSpace: () => rig.domRequest(card('freeSpace')),
    enumerate: (folder) => enumerate(list(folder).then((entries) => entries.map(toFile))),
  };
  return [Object.assign(new EventTarget(), storage)];
};
