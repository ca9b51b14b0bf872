// To install from a git URL, npm clones into a folder of its own and runs `prepare` there, but not `prepack`. So that
// clone builds the book here. A reader's checkout must not: it runs `prepare` before every `npx trapline`.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { basename } from 'node:path';

const isNpmsClone = '_PACOTE_NO_PREPARE_' in process.env || basename(process.cwd()).startsWith('git-clone');

if (isNpmsClone && !existsSync('dist/index.html')) execSync('npm run build', { stdio: 'inherit' });
