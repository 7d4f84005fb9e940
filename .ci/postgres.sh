# Starts and stops a throwaway PostgreSQL on loopback, for the tests to use in place of the embedded one.

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

free_port() {
  node -e "const s = net.createServer().listen(0, '127.0.0.1', () => { console.log(String(s.address().port)); s.close(); })"
}

# PostgreSQL refuses to run as root.
as_server() (
  cd /
  if [ "$(id -u)" = 0 ]; then runuser -u nobody -- "$@"; else "$@"; fi
)

# Takes the folder of the binaries.
start_postgres() {
  server_bin=$1
  server_home=$(mktemp -d -p "$scratch")
  local port password
  port=$(free_port)
  password=$(openssl rand -hex 16)
  echo "$password" >"$server_home/password"
  [ "$(id -u)" != 0 ] || chown -R nobody "$server_home"
  as_server "$server_bin/initdb" -D "$server_home/data" -U postgres -A scram-sha-256 --pwfile "$server_home/password" \
    -E UTF8 --locale C.UTF-8 --no-sync >/dev/null
  as_server "$server_bin/pg_ctl" start -s -w -D "$server_home/data" -l "$server_home/log" \
    -o "-p $port -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off"
  export MASKWRIGHT_TEST_POSTGRES="postgres://postgres:$password@127.0.0.1:$port/postgres"
}

stop_postgres() {
  [ -z "${server_home:-}" ] || as_server "$server_bin/pg_ctl" stop -s -m immediate -D "$server_home/data" || true
  unset server_home MASKWRIGHT_TEST_POSTGRES
}
