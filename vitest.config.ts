import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['tests/{unit,differential}/**/*.test.ts'],
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Node loads the sources itself: Vite's runner turns each imported constant into a getter, which slows the machine.
    experimental: { viteModuleRunner: false, nodeLoader: false },
  },
});
