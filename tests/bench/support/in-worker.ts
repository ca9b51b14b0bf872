// Bundled, and run in a Chromium worker: boots a machine and plays a script on it.
import { Machine } from '#emulator/machine/machine.ts';

const fetchBytes = async (url) => new Uint8Array(await (await fetch(url)).arrayBuffer());

self.onmessage = async ({ data: { kernel, disk, script, ...settings } }) => {
  const images = { kernel: await fetchBytes(kernel), disk: disk && (await fetchBytes(disk)) };
  const start = performance.now();
  const machine = new Machine({ ...images, ...settings });
  let output = '';
  let status = 0;
  for (const { type = '', until } of script ?? [{}]) {
    machine.type(new TextEncoder().encode(type));
    machine.onOutput = (byte) => {
      output += String.fromCharCode(byte);
      if (until && output.endsWith(until)) machine.pause();
    };
    if (machine.run() !== 'paused') status ||= until ? 1 : (machine.exitCode ?? 1);
  }
  self.postMessage({ ms: performance.now() - start, output, status });
};
