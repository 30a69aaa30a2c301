# A cluster on one host; see docs/cluster.md. Put two passwords, of letters and digits, in a file .env:
#   PNS_REDIS_PASSWORD=...
#   PNS_MONITOR_PASSWORD=...
name: pnsbatch

x-broker: &broker
  PNS_BROKER: redis://:${PNS_REDIS_PASSWORD:?put it in .env}@redis:${PNS_REDIS_PORT:-6379}/0
  PNS_LEASE: ${PNS_LEASE:-}

x-pns: &pns
  build: .
  init: true
  environment: *broker
  depends_on:
    redis:
      condition: service_healthy

services:
  redis:
    image: redis:7.2
    user: redis
    restart: unless-stopped
    environment:
      REDISCLI_AUTH: ${PNS_REDIS_PASSWORD:?put it in .env}
    # The settings come on standard input, so that the password is in no process's arguments.
    command:
      - sh
      - -c
      - |
        exec redis-server - <<SETTINGS
        port ${PNS_REDIS_PORT:-6379}
        requirepass "$$REDISCLI_AUTH"
        appendonly yes
        appendfsync always
        save ""
        maxmemory-policy noeviction
        SETTINGS
    healthcheck:
      test: [CMD-SHELL, "redis-cli -p ${PNS_REDIS_PORT:-6379} ping | grep -q PONG"]
      interval: 2s
      timeout: 5s
      retries: 30
    volumes:
      - ledger:/data
    ports:
      - ${PNS_HOST:-127.0.0.1}:${PNS_REDIS_PORT:-6379}:${PNS_REDIS_PORT:-6379}

  worker:
    <<: *pns
    restart: unless-stopped
    command: [worker, --concurrency, "${PNS_CONCURRENCY:-1}"]

  flower:
    <<: *pns
    restart: unless-stopped
    command: [monitor, --host, 0.0.0.0, --port, "${PNS_MONITOR_PORT:-5555}"]
    environment:
      <<: *broker
      PNS_MONITOR_PASSWORD: ${PNS_MONITOR_PASSWORD:?put it in .env}
    ports:
      - ${PNS_HOST:-127.0.0.1}:${PNS_MONITOR_PORT:-5555}:${PNS_MONITOR_PORT:-5555}

  # For one-off commands: docker compose run --rm producer run examples --out results
  producer:
    <<: *pns
    profiles: [tools]
    user: ${PNS_USER:-1000:1000}
    command: [status]
    volumes:
      - .:/work

volumes:
  ledger:
