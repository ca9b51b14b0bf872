import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';

/** Outside programs and files that tests compare with. Each can be given by path in its environment variable. */
const references = {
  chromium: { find: 'chromium', variable: 'CHROMIUM', debian: 'chromium' },
  chromiumShell: { find: 'chromium-headless-shell', variable: 'CHROMIUM_SHELL', debian: 'chromium-headless-shell' },
  firefox: { find: 'firefox-esr', variable: 'FIREFOX', debian: 'firefox-esr' },
  webkit: { find: 'WebKitWebDriver', variable: 'WEBKIT_DRIVER', debian: 'webkit2gtk-driver', linux: true },
  xvfb: { find: 'Xvfb', variable: 'XVFB', debian: 'xvfb', linux: true },
  qemu: { find: 'qemu-system-riscv64', variable: 'QEMU', debian: 'qemu-system-misc' },
  gcc: { find: 'riscv64-unknown-elf-gcc', variable: 'RISCV_GCC', debian: 'gcc-riscv64-unknown-elf' },
  // For a test that needs the GNU tools that come with it.
  linux: { find: 'sed', variable: 'GNU_SED', debian: 'sed', linux: true },
  // Elsewhere, `script` is another program with other flags.
  script: { find: 'script', variable: 'UTIL_LINUX_SCRIPT', debian: 'bsdutils', linux: true },
  gdb: { find: 'gdb-multiarch', variable: 'GDB', debian: 'gdb-multiarch' },
  make: { find: 'make', variable: 'GNU_MAKE', debian: 'make' },
  opensbi: {
    find: '/usr/lib/riscv64-linux-gnu/opensbi/generic/fw_jump.elf',
    variable: 'OPENSBI',
    debian: 'opensbi',
  },
  uboot: { find: '/usr/lib/u-boot/qemu-riscv64_smode/uboot.elf', variable: 'UBOOT', debian: 'u-boot-qemu' },
};

export type Reference = keyof typeof references;

const needsLinux = (name: Reference): boolean =>
  'linux' in references[name] && process.platform !== 'linux' && !process.env[references[name].variable];

export function referencePath(name: Reference): string | undefined {
  if (needsLinux(name)) return undefined;
  const wanted = process.env[references[name].variable] ?? references[name].find;
  const folders = (process.env.PATH ?? '').split(delimiter);
  return (isAbsolute(wanted) ? [wanted] : folders.map((folder) => join(folder, wanted))).find(existsSync);
}

/** Says what is missing and how to get it. Under CI=true a missing reference is a failure. */
export function whyMissing(...names: Reference[]): string | undefined {
  if (names.some(needsLinux)) return 'needs Linux';
  const missing = names.filter((name) => !referencePath(name)).map((name) => references[name]);
  if (missing.length === 0) return undefined;
  const reason = missing
    .map(({ find, debian, variable }) => `needs ${find}: install Debian's ${debian} or set ${variable}`)
    .join('; ');
  if (process.env.CI === 'true') throw new Error(reason);
  return reason;
}

/** A sibling of the reference GCC, such as `as` or `objdump`. */
export function binutil(name: string): string {
  return (referencePath('gcc') ?? references.gcc.find).replace(/gcc$/, name);
}
