// knex's dialects are classes to extend, but it ships no types for them.
declare module 'knex/lib/dialects/*' {
  import type { Knex } from 'knex';
  const client: typeof Knex.Client;
  export default client;
}
