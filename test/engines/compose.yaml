# The vendors' servers for the conformance suite, on loopback. NOT YET RUN.
# .github/workflows/engines.yml has the URL of each. Starting sqlserver accepts Microsoft's licence.
services:
  mysql:
    image: mysql:8.4
    command: --log-bin-trust-function-creators
    environment:
      MYSQL_ROOT_PASSWORD: Conformance-1
    ports: ['127.0.0.1:3306:3306']
    healthcheck:
      test: mysqladmin ping --host=127.0.0.1 --silent
      interval: 5s
      retries: 60

  sqlserver:
    image: mcr.microsoft.com/mssql/server:2022-latest
    environment:
      ACCEPT_EULA: 'Y'
      MSSQL_SA_PASSWORD: Conformance-1
    ports: ['127.0.0.1:1433:1433']
    healthcheck:
      test: /opt/mssql-tools18/bin/sqlcmd -C -U sa -P Conformance-1 -Q "SELECT 1"
      interval: 5s
      retries: 60

  oracle:
    image: gvenzl/oracle-free:23-slim
    environment:
      ORACLE_PASSWORD: Conformance_1
    ports: ['127.0.0.1:1521:1521']
    healthcheck:
      test: healthcheck.sh
      interval: 10s
      retries: 60
