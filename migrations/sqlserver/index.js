export { createOrAdoptTable } from './adopt.js';
export { createHistoryTrigger } from './history-trigger.js';
export { createIndex, createTable, createUniqueIndex, createView, exact } from './tables.js';
