import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

const STAYS_TEXT = "Users' text stays text: build elements instead.";

// Run from the top of the repository, to which these patterns are relative.
export default [
  js.configs.recommended,
  { rules: { eqeqeq: 'error', 'prefer-const': 'error', 'no-eval': 'error' } },
  ...typescript.configs.strict.map((config) => ({ ...config, files: ['web/src/**/*.{ts,tsx}'] })),
  {
    files: ['web/src/**/*.{ts,tsx}'],
    languageOptions: { globals: globals.browser },
    rules: {
      'no-restricted-syntax': [
        'error',
        { selector: 'JSXAttribute[name.name=dangerouslySetInnerHTML]', message: STAYS_TEXT },
      ],
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({
          property,
          message: STAYS_TEXT,
        })),
      ],
    },
  },
  { files: ['tests/**', 'web/*.mjs'], languageOptions: { globals: globals.node } },
  {
    files: [
      'tests/browser/**',
      'tests/support/browser.mjs',
      'tests/bench/{dashboard.bench,facility.bench,wall}.mjs',
    ],
    languageOptions: { globals: globals.browser },
  },
];
