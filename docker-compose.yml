# COVARIA_API_KEYS=desk:$(openssl rand -hex 24) docker compose up --scale worker=4
services:
  api:
    build: .
    command: [api]
    init: true
    restart: unless-stopped
    ports: ['${COVARIA_PORT:-3000}:3000']
    environment:
      REDIS_URL: redis://redis:6379
      COVARIA_API_KEYS: ${COVARIA_API_KEYS:?set COVARIA_API_KEYS to tenant:key}
      COVARIA_ADMIN_KEY: ${COVARIA_ADMIN_KEY:-}
    depends_on:
      redis: { condition: service_healthy }
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:3000/healthz').then((r) => process.exit(r.ok ? 0 : 1))"]
      interval: 10s

  worker:
    build: .
    command: [worker]
    init: true
    restart: unless-stopped
    deploy: { replicas: 2 }
    environment:
      REDIS_URL: redis://redis:6379
    depends_on:
      redis: { condition: service_healthy }

  # It publishes no port: only the services above can reach it.
  redis:
    image: redis:7.2-alpine
    command: redis-server --appendonly yes --appendfsync always --maxmemory 2gb --maxmemory-policy noeviction
    restart: unless-stopped
    volumes: ['store:/data']
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      retries: 60

volumes:
  store:
