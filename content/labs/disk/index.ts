export { experiments } from './experiments.ts';
export { listings } from './listings.ts';
