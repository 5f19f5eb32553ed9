// Kept apart from `npm test`, because these tests need Debian's packages. `.ci/tools` runs them.
import base from '../../jest.config.js';

export default {
  rootDir: '../..',
  roots: ['<rootDir>/test/tools'],
  transform: base.projects[0].transform,
  testTimeout: base.testTimeout,
};
