import { afterAll } from 'vitest';
import { dropConfigDatabase } from './config-database.js';

afterAll(dropConfigDatabase);
