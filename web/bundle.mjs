// Writes the dashboard's script and styles, and the licences of the libraries in them, to a folder.
// It runs on Node 12, Ubuntu 22.04's, which has no top-level await, '?.' or '??'.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const web = fileURLToPath(new URL('.', import.meta.url));
const outdir = process.argv[2];

const { metafile } = buildSync({
  absWorkingDir: web,
  entryPoints: { main: 'src/main.tsx', style: 'src/styles/index.css' },
  outdir,
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome111', 'firefox115', 'safari16.4'],
  metafile: true,
  logLevel: 'warning',
});

const libraries = Object.keys(metafile.inputs).flatMap(
  (input) => input.match(/(?<=^node_modules\/)(?:@[^/]+\/)?[^/]+/) || [],
);
const licence = (name) =>
  `${name}\n\n${readFileSync(join(web, 'node_modules', name, 'LICENSE'), 'utf8')}`;
writeFileSync(join(outdir, 'licences.txt'), [...new Set(libraries)].map(licence).join('\n\n'));
