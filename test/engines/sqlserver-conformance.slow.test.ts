import { conformance } from './conformance/index.js';
import { hasSqlServer, sqlServer } from './support/sqlserver.js';

conformance(sqlServer, hasSqlServer);
