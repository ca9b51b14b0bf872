#!/usr/bin/env node
import { existsSync } from 'node:fs';
import module from 'node:module';

const bundle = new URL('../dist/cli.js', import.meta.url);
if (existsSync(bundle)) {
  module.enableCompileCache?.();
  await import(bundle.href);
} else {
  console.error('trapline: The command has not been built yet. Run "npm run prepare" in its folder.');
  process.exitCode = 2;
}
