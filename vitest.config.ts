import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

// Workers, and each `trapline` that a test starts, then strip a source's types and compile it only once.
process.env.NODE_COMPILE_CACHE ??= resolve('node_modules/.cache/node');

export default defineConfig({
  test: {
    include: ['tests/{unit,differential}/**/*.test.ts'],
    reporters: 'dot',
    maxWorkers: '100%',
    // A worker keeps its modules from file to file, and with them the compiled kernel and V8's optimised code.
    isolate: false,
    restoreMocks: true,
    unstubGlobals: true,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Node loads the sources itself: Vite's runner turns each imported constant into a getter, which slows the machine.
    experimental: { viteModuleRunner: false, nodeLoader: false },
  },
});
