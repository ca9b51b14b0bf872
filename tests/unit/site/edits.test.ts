import { describe, expect, it } from 'vitest';
import { applyEdits } from '#site/labs/edits.ts';
import { cutRegion, parseSource, textsOf } from '#site/labs/source.ts';

const marked = 'top\n// region a\none\ntwo\n// endregion\nbetween\n  # region b\nthree\n  # endregion\n';
const pristine = { 'f.c': parseSource('f.c', marked) };

describe('regions', () => {
  it('leave no trace in the text, and are numbered by what remains', () => {
    expect(textsOf(pristine)).toEqual({ 'f.c': 'top\none\ntwo\nbetween\nthree\n' });
    expect(cutRegion(pristine, 'f.c', 'b')).toEqual({ file: 'f.c', firstLine: 5, text: 'three' });
  });

  it('are the same in a checkout with Windows line ends', () => {
    expect(parseSource('f.c', marked.replaceAll('\n', '\r\n'))).toEqual(pristine['f.c']);
  });

  it.each([
    ['// region a\n// region b\n', 'f.c:2: region "b" is inside region "a"'],
    ['// region a\nx\n', 'region "a" never ends'],
    ['x\n// endregion\n', 'f.c:2: endregion has no region to end'],
    ['// region a\n// endregion\n', 'region "a" is empty'],
    ['// region a\nx\n// endregion\n// region a\n', 'there is already a region "a"'],
  ])('refuse %j', (text, message) => {
    expect(() => parseSource('f.c', text)).toThrow(message);
  });
});

describe('edits', () => {
  it('move later regions, and leave the pristine program alone', () => {
    const edited = applyEdits(pristine, [{ file: 'f.c', region: 'a', text: '1' }]);
    expect(cutRegion(edited, 'f.c', 'b')).toMatchObject({ firstLine: 4, text: 'three' });
    expect(cutRegion(pristine, 'f.c', 'a').text).toBe('one\ntwo');
  });

  it.each([
    ['one', 'ONE!', 'ONE!\ntwo'],
    ['two', '$& 2', 'one\n$& 2'],
    ['top\n', '', 'one\ntwo'],
    ['two\nbetween', 'joined', 'one\njoined'],
  ])('keep a region whole when %j is patched', (find, replace, text) => {
    expect(cutRegion(applyEdits(pristine, [{ file: 'f.c', find, replace }]), 'f.c', 'a').text).toBe(text);
  });

  it("treat a marker in a reader's text as a comment, and can refill an emptied region", () => {
    const edits = ['', '// endregion'].map((text) => ({ file: 'f.c', region: 'a', text }));
    expect(cutRegion(applyEdits(pristine, edits), 'f.c', 'a').text).toBe('// endregion');
  });

  it('add and delete whole files', () => {
    const edits = [
      { file: 'g.c', text: 'new' },
      { file: 'f.c', text: null },
    ];
    expect(textsOf(applyEdits(pristine, edits))).toEqual({ 'g.c': 'new' });
  });

  it.each(['absent', 'e'])('refuse a patch of %j, which is not there exactly once', (find) => {
    expect(() => applyEdits(pristine, [{ file: 'f.c', find, replace: '' }])).toThrow('exactly once');
  });
});
