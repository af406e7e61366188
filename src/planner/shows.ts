export type { Reading } from './input.js';
