import type { Reporter } from '../diagnostics.ts';

export const BUILD_MESSAGES = {
  'build-bad-json': 'this is not valid JSON',
  'build-version': '"version" must be 1; this file may be for a later release',
  'build-unknown-key': '"{key}" is not a setting; the settings here are {keys}',
  'build-expected-object': '"{key}" must be an object, in braces',
  'build-expected-string': '"{key}" must be a string',
  'build-expected-list': '"{key}" must be a list of strings',
  'build-expected-count': '"{key}" must be a whole number from 1 to {limit}',
  'build-missing-file': "there is no file '{path}'",
  'build-not-source': "'{path}' is not a .c, .S or .s file",
  'build-no-sources': 'there is no .c, .S or .s file to build',
  'build-name-too-long': "'{name}' is longer than the {limit} bytes that a name on the disk may have",
  'build-name-taken': "the disk already has a file named '{name}'",
  'build-file-too-large':
    "'{name}' has {size} bytes, and a file on the disk holds {limit}; raise disk.fileBlocks in build.json",
  'build-disk-full': 'there are {count} files, and the disk holds {limit}; raise disk.entries in build.json',
  'build-disk-too-large': 'the disk would be larger than the limit of {limit} MiB',
} as const;

export type BuildCode = keyof typeof BUILD_MESSAGES;
export type BuildReporter = Reporter<BuildCode>;
