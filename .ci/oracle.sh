# Starts and stops the seerdb Mirror on loopback: a server that speaks Oracle's protocol, over a throwaway PostgreSQL.
# It is not Oracle, and oracledb cannot log in to it: docs/oracle.md says what runs there. Source .ci/postgres.sh first.

mirror_version=3.3.0
mirror_venv=$scratch/mirror-venv

# The newest PostgreSQL that has the orafce extension.
orafce_major() {
  { compgen -G '/usr/share/postgresql/*/extension/orafce.control' || true; } | cut -d / -f 5 | sort -n | tail -n 1
}

install_mirror() {
  if [ -z "$(orafce_major)" ] || ! python3 -c 'import ensurepip' 2>/dev/null; then
    as_root apt-get update -qq
    local major
    major=$(apt-cache depends postgresql | sed -n 's/.*Depends: postgresql-\([0-9][0-9]*\)$/\1/p')
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y "postgresql-$major-orafce" python3-venv >/dev/null
  fi
  python3 -m venv "$mirror_venv"
  "$mirror_venv/bin/pip" install --quiet --disable-pip-version-check "seerdb[mirror]==$mirror_version"
}

start_mirror() {
  mirror_bin=/usr/lib/postgresql/$(orafce_major)/bin
  mirror_home=$(mktemp -d -p "$scratch")
  local backend_port port password
  backend_port=$(free_port)
  password=$(openssl rand -hex 12)
  echo "$password" >"$mirror_home/password"
  [ "$(id -u)" != 0 ] || chown -R nobody "$mirror_home"
  as_server "$mirror_bin/initdb" -D "$mirror_home/data" -U postgres -A scram-sha-256 --pwfile "$mirror_home/password" \
    -E UTF8 --locale C.UTF-8 --no-sync >/dev/null
  as_server "$mirror_bin/pg_ctl" start -s -w -D "$mirror_home/data" -l "$mirror_home/postgres.log" \
    -o "-p $backend_port -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off -c jit=off"
  local backend="host=127.0.0.1 port=$backend_port dbname=postgres user=postgres"
  # Left to create it, the Mirror then sets an option that Debian's orafce 4.1 lacks, and drops its first client.
  PGPASSWORD=$password "$mirror_bin/psql" -q "$backend" -c 'CREATE EXTENSION orafce'
  port=$(free_port)
  MIRROR_USERS="SYSTEM:$password" PGPASSWORD=$password "$mirror_venv/bin/seerdb-mirror" --host 127.0.0.1 --port "$port" \
    --encryption accepted --log-level WARNING postgres "$backend" >"$mirror_home/mirror.log" 2>&1 &
  mirror_pid=$!
  until (: <>"/dev/tcp/127.0.0.1/$port") 2>/dev/null; do
    kill -0 "$mirror_pid" || { cat "$mirror_home/mirror.log" >&2; return 1; }
    sleep 0.2
  done
  export MASKWRIGHT_TEST_ORACLE="oracle://system:$password@127.0.0.1:$port/FREEPDB1"
  export MASKWRIGHT_TEST_MIRROR_PYTHON=$mirror_venv/bin/python
}

stop_mirror() {
  [ -z "${mirror_pid:-}" ] || kill "$mirror_pid" || true
  [ -z "${mirror_home:-}" ] || as_server "$mirror_bin/pg_ctl" stop -s -m immediate -D "$mirror_home/data" || true
  unset mirror_pid mirror_home MASKWRIGHT_TEST_ORACLE MASKWRIGHT_TEST_MIRROR_PYTHON
}
