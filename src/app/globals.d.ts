declare module '*.css';

/** Set by the build, from package.json. */
declare const VERSION: string;

/** Set by the package's config.js. */
declare const kaipushConfig: import('../message/protocol').PackageConfig | undefined;
