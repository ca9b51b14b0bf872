import type { SourceLocation } from '../diagnostics.ts';
import { LIMITS } from '../limits.ts';
import { decodeSource, folderOf, joinPath } from '../source.ts';
import { BUILT_IN_HEADERS } from './headers.ts';
import { tokenize } from './lexer.ts';
import { BUILT_IN_FOLDER } from './predefined.ts';
import type { Session } from './session.ts';
import { spell, type Token } from './token.ts';

/** A file is split into tokens once, however often it is included. */
export interface SourceFile {
  path: string;
  tokens: Token[];
  /** Set by `#pragma once`. */
  once: boolean;
  /** Where each skipped group ended, by where it began, so that a guarded header costs nothing the second time. */
  skips: Map<number, number>;
}

export interface HeaderName {
  path: string;
  quoted: boolean;
  /** How many tokens spell it. */
  length: number;
}

export interface FoundFile {
  file: SourceFile;
  /** Where in the search path `#include_next` goes on from. */
  nextFolder: number;
}

export function parseHeaderName(tokens: Token[]): HeaderName | undefined {
  if (tokens[0]?.kind === 'string') return { path: tokens[0].text.slice(1, -1), quoted: true, length: 1 };
  const close = tokens.findIndex(({ text }) => text === '>');
  if (tokens[0]?.text !== '<' || close < 2) return undefined;
  return { path: spell(tokens.slice(1, close)), quoted: false, length: close + 1 };
}

export function sourceFile(path: string, text: string, assembly: boolean): SourceFile {
  return { path, tokens: tokenize(text, path, assembly), once: false, skips: new Map() };
}

/** Finds and reads the files of one translation unit. */
export class Files {
  private readonly session: Session;
  private readonly searchPath: string[];
  private readonly cache = new Map<string, SourceFile | undefined>();
  private tokenCount = 0;

  constructor(session: Session) {
    this.session = session;
    this.searchPath = [...(session.options.includeDirs ?? []), BUILT_IN_FOLDER];
  }

  /** Every path asked for, found or not: a file that appears later can take the place of another. */
  get dependencies(): string[] {
    return [...this.cache.keys()].filter((path) => !path.startsWith(BUILT_IN_FOLDER));
  }

  open(path: string, at: SourceLocation): SourceFile | undefined {
    if (!this.cache.has(path)) this.cache.set(path, this.load(path, at));
    return this.cache.get(path);
  }

  find(name: HeaderName, at: SourceLocation, includer: FoundFile, next: boolean): FoundFile | undefined {
    // Sources written on Windows may part folders with backslashes.
    const path = name.path.replaceAll('\\', '/');
    const beside = name.quoted && !next ? this.open(joinPath(folderOf(includer.file.path), path), at) : undefined;
    if (beside) return { file: beside, nextFolder: 0 };
    for (let i = next ? includer.nextFolder : 0; i < this.searchPath.length; i++) {
      const file = this.open(joinPath(this.searchPath[i], path), at);
      if (file) return { file, nextFolder: i + 1 };
    }
    return undefined;
  }

  private load(path: string, at: SourceLocation): SourceFile | undefined {
    const { session } = this;
    const contents = path.startsWith(BUILT_IN_FOLDER)
      ? BUILT_IN_HEADERS.get(path.slice(BUILT_IN_FOLDER.length + 1))
      : session.options.read(path);
    if (contents === undefined) return undefined;
    const limit = LIMITS.fileSize;
    if (contents.length > limit) session.reporter.fatal('pp.limit-file-size', at, { path, limit });
    const text = decodeSource(contents);
    if (text.includes('\0')) session.reporter.fatal('pp.not-text', at, { path });
    const file = sourceFile(path, text, session.assembly);
    this.tokenCount += file.tokens.length;
    if (this.tokenCount > LIMITS.tokens) session.reporter.fatal('pp.limit-tokens', at, { limit: LIMITS.tokens });
    return file;
  }
}
