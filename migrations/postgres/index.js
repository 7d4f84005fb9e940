export { createOrAdoptTable } from './adopt.js';
export { createHistoryTrigger } from './history-trigger.js';
export { createIndex, createTable, createUniqueIndex } from './tables.js';
export { createView } from './views.js';

export const exact = (text) => text;
