import { documentRule } from '../documents/document-rule.js';
import { jsonEdits } from '../documents/json-walk.js';
import { parseJsonPath } from '../documents/paths.js';
import { compileScalars, type ScalarMaskers } from '../documents/scalar-maskers.js';

export const json = documentRule<ScalarMaskers>({
  name: 'json',
  summary:
    'Masks the values at the given paths and copies the rest of the document. A path to an object or array masks every value in it. A number or boolean stays one if its rule can give one, and becomes a string otherwise.',
  examples: ['$.a[*].b', "$['a b'][0]", '$..b'],
  parsePath: parseJsonPath,
  async compile(spec, { compileInner }) {
    const { maskers, problems } = await compileScalars((type) => compileInner(spec, type, true));
    return { rule: maskers, masker: maskers?.text, problems };
  },
  loadWalker: () => Promise.resolve(jsonEdits),
});
