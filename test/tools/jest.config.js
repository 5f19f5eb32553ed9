// Kept apart from `npm test`, because these tests need Debian's packages. `.ci/tools` runs them.
const { projects, testTimeout } = require('../../jest.config');

module.exports = {
  rootDir: '../..',
  roots: ['<rootDir>/test/tools'],
  transform: projects[0].transform,
  testTimeout,
};
