import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Imports point one way: cli → pipeline, audit, discovery, formats → rules, engines, backup, control → shared. */
const mayNotImport = (folders, forbidden) => ({
  files: folders.map((folder) => `src/${folder}/**/*.ts`),
  rules: {
    'no-restricted-imports': ['error', { patterns: forbidden.map((folder) => `**/${folder}/**`) }],
  },
});

export default defineConfig(
  { ignores: ['dist/', '.maskwright/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  mayNotImport(['pipeline', 'audit', 'discovery', 'formats'], ['cli']),
  mayNotImport(
    ['engines', 'backup', 'control', 'embedded'],
    ['cli', 'pipeline', 'audit', 'discovery', 'formats'],
  ),
  mayNotImport(['rules', 'shared'], ['cli', 'pipeline', 'engines', 'backup', 'control']),
);
