import { conformance } from './conformance/index.js';
import { hasMysql, mysqlEngine } from './support/mysql.js';

conformance(mysqlEngine(), hasMysql);
