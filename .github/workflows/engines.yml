# The conformance suite on the vendors' own servers. NOT YET RUN.
name: engines
on: workflow_dispatch
permissions:
  contents: read
jobs:
  conformance:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - engine: mysql
            variable: MASKWRIGHT_TEST_MYSQL
            url: mysql://root:Conformance-1@127.0.0.1:3306/?ssl-mode=REQUIRED
          - engine: sqlserver
            variable: MASKWRIGHT_TEST_SQLSERVER
            url: Server=127.0.0.1,1433;User Id=sa;Password=Conformance-1;TrustServerCertificate=true
          - engine: oracle
            variable: MASKWRIGHT_TEST_ORACLE
            url: oracle://sys:Conformance_1@127.0.0.1:1521/FREEPDB1?tls=off
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: docker compose --file test/engines/compose.yaml up --wait ${{ matrix.engine }}
      - run: npm ci
      - run: env "$VARIABLE=$URL" npx vitest run --project slow ${{ matrix.engine }}
        env:
          VARIABLE: ${{ matrix.variable }}
          URL: ${{ matrix.url }}
      - if: matrix.engine == 'sqlserver'
        run: npx vitest run test/control
        env:
          MASKWRIGHT_TEST_SQLSERVER: ${{ matrix.url }}
