import { afterAll } from 'vitest';
import { removeTrees } from './trees';

afterAll(removeTrees);
