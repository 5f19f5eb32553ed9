// Stands in for tslib in the bundles. Gecko 48 has Object.assign, so tslib's fallback for it is dead weight.
export { __extends, __rest, __spreadArray } from 'tslib/tslib.es6.mjs';
export var __assign = Object.assign;
