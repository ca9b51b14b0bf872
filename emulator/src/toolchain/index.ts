/** The toolchain's entry point: a folder of C and assembly in, a kernel and a disk out. */
export { Builder } from './build/builder.ts';
export type { BuildOptions, BuildResult, Manifest, SourceFiles } from './build/types.ts';
export { type Diagnostic, formatDiagnostic } from './diagnostics.ts';
