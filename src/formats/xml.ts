import { SaxesParser } from 'saxes';
import { InputError } from '../core/errors.js';

const MAX_DEPTH = 100;
const WHOLE = 'check that the file is whole, or export it again';

interface XmlVisitor {
  /** `name` is without its prefix. */
  open(name: string, attributes: Record<string, string>, line: number): void;
  text(part: string): void;
  close(): void;
}

/** Shows `visitor` the elements of the file at `path`, whose content is `text`. No entity is ever expanded. */
export function walkXml(text: string, path: string, visitor: XmlVisitor): void {
  const parser = new SaxesParser();
  // XML forbids anything before its declaration, but editors and scripts leave blank lines and titles there.
  const start = Math.max(0, text.indexOf('<'));
  const skipped = text.slice(0, start).split('\n').length - 1;
  const fault = (problem: string, remedy: string) =>
    new InputError(`${path}:${parser.line + skipped}`, problem, remedy);
  let depth = 0;
  parser.on('error', ({ message }) => {
    throw fault(`this is not well-formed XML: ${message.replace(/^\d+:\d+: |\.$/g, '').slice(0, 100)}`, WHOLE);
  });
  parser.on('doctype', (doctype) => {
    if (doctype.includes('<!ENTITY')) throw fault('XML entities are not read', 'write their values out');
  });
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > MAX_DEPTH)
      throw fault(`this is nested more than ${MAX_DEPTH} deep`, 'check that it is the right file');
    visitor.open(name.slice(name.indexOf(':') + 1), attributes, parser.line + skipped);
  });
  parser.on('text', visitor.text);
  parser.on('cdata', visitor.text);
  parser.on('closetag', () => {
    depth--;
    visitor.close();
  });
  parser.write(text.slice(start));
  if (depth > 0) throw fault('the file is cut off: it ends inside an element', WHOLE);
  parser.close();
}
