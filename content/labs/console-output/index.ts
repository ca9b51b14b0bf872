import { plicExperiments } from './plic-experiments.ts';
import { ringExperiments } from './ring-experiments.ts';

export { listings } from './listings.ts';
export const experiments = [...ringExperiments, ...plicExperiments];
