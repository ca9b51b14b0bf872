import { defineConfig } from '@playwright/test';
import { referencePath } from './tests/support/references.ts';

export default defineConfig({
  testDir: 'tests/browser',
  timeout: 90_000,
  expect: { timeout: 30_000 },
  // Much of a test is spent waiting for a machine in slow motion, so one worker for each core is not too many.
  workers: '100%',
  fullyParallel: true,
  grepInvert: process.env.SWEEP ? undefined : /@sweep/,
  forbidOnly: process.env.CI === 'true',
  // A browser on a busy host can stall. A test that needs its second try is still listed, as flaky.
  retries: process.env.CI === 'true' ? 1 : 0,
  reporter: 'dot',
  use: {
    launchOptions: {
      // The shell is Chromium without its window, which every test would pay for.
      executablePath: (!process.env.CHROMIUM && referencePath('chromiumShell')) || referencePath('chromium'),
      args: [
        // Emulating a GPU costs more than drawing without one.
        '--disable-gpu',
        '--disable-software-rasterizer',
        // Chromium would load its own address bar as a web page for every test, and start a process that none uses.
        '--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,PreloadTopChromeWebUI,SpareRendererForSitePerProcess,PaintHolding,Translate,MediaRouter,OptimizationHints,LensOverlay',
      ],
    },
    // It would download the whole book for every test. Those that are about it turn it on.
    serviceWorkers: 'block',
  },
});
