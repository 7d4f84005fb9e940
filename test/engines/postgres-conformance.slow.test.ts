import { conformance } from './conformance/index.js';
import { postgres } from './support/postgres.js';

conformance(postgres, true);
