import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';

const token = (name: string): string => `var(--code-token-${name})`;

const colours = HighlightStyle.define([
  {
    tag: [tags.keyword, tags.operator, tags.standard(tags.typeName), tags.processingInstruction],
    color: token('keyword'),
  },
  { tag: [tags.number, tags.bool, tags.null, tags.escape], color: token('constant') },
  { tag: [tags.string, tags.character], color: token('string') },
  {
    tag: [tags.function(tags.variableName), tags.function(tags.definition(tags.variableName))],
    color: token('function'),
  },
  { tag: tags.comment, color: token('comment') },
]);

/** Matches the listing that the editor replaces, so that the code stays where it is. */
const layout = EditorView.theme({
  '&': {
    marginBlock: '0.4rem',
    backgroundColor: 'var(--sl-color-bg)',
    boxShadow: '0 0 0 1px var(--rule)',
    color: 'var(--code-foreground)',
    fontSize: 'var(--code-size)',
  },
  '&.cm-focused': { outline: '2px solid var(--sl-color-accent)' },
  '.cm-scroller': { fontFamily: 'var(--font-mono)', lineHeight: 'var(--code-leading)' },
  '.cm-content': { padding: '0.35rem 0', caretColor: 'var(--code-foreground)' },
  '.cm-line': { padding: '0 1rem 0 0' },
  '.cm-gutters': { border: 'none', backgroundColor: 'var(--sl-color-bg)', color: 'var(--sl-color-gray-3)' },
  '.cm-lineNumbers .cm-gutterElement': { minWidth: '2.25rem', padding: '0' },
  '.cm-gutter-lint': { width: '1rem' },
  '.cm-gutter-lint .cm-gutterElement': { padding: '0.35em 0.2em' },
  '.cm-lint-marker': { width: '0.75em', height: '0.75em' },
  '.cm-tooltip': {
    border: '1px solid var(--rule)',
    backgroundColor: 'var(--sl-color-bg)',
    fontFamily: 'var(--font-ui)',
  },
});

export const bookTheme: Extension = [syntaxHighlighting(colours), layout];
