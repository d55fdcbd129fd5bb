export { generate } from '../../application/generate/generate';
export type { GenerateOptions } from '../../application/generate/sizes';
