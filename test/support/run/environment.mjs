import { createRequire } from 'node:module';
import { TestEnvironment } from 'jest-environment-node';

/** Jest's Node environment, and the plain `require` that shared-packages.js needs. */
export default class Environment extends TestEnvironment {
  async setup() {
    await super.setup();
    this.global.requireOutsideJest = createRequire(import.meta.url);
  }
}
