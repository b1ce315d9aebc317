# COVARIA_API_KEYS=desk:$(openssl rand -hex 24) docker compose up --scale worker=4

# The API and the workers get the same settings. One that is empty here has its default.
x-settings: &settings
  REDIS_URL: redis://redis:6379
  COVARIA_WORKER_PORT: 3001
  COVARIA_API_KEYS: ${COVARIA_API_KEYS:?set COVARIA_API_KEYS to tenant:key}
  COVARIA_ADMIN_KEY: ${COVARIA_ADMIN_KEY:-}
  COVARIA_REDIS_CA: ${COVARIA_REDIS_CA:-}
  COVARIA_ALLOW_EVICTION: ${COVARIA_ALLOW_EVICTION:-}
  COVARIA_THREADS: ${COVARIA_THREADS:-}
  COVARIA_LOG_LEVEL: ${COVARIA_LOG_LEVEL:-}
  COVARIA_RETENTION_SECONDS: ${COVARIA_RETENTION_SECONDS:-}
  COVARIA_MODEL_RETENTION_SECONDS: ${COVARIA_MODEL_RETENTION_SECONDS:-}
  COVARIA_RATE_LIMIT: ${COVARIA_RATE_LIMIT:-}
  COVARIA_MAX_UNFINISHED_JOBS: ${COVARIA_MAX_UNFINISHED_JOBS:-}
  COVARIA_JOB_SECONDS: ${COVARIA_JOB_SECONDS:-}
  COVARIA_JOB_MB: ${COVARIA_JOB_MB:-}
  COVARIA_DRAIN_SECONDS: ${COVARIA_DRAIN_SECONDS:-}

services:
  api:
    build: .
    command: [api]
    init: true
    restart: unless-stopped
    ports: ['${COVARIA_PORT:-3000}:3000']
    environment: *settings
    depends_on:
      redis: { condition: service_healthy }
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:3000/readyz/reads').then((r) => process.exit(r.ok ? 0 : 1))"]
      interval: 10s

  worker:
    build: .
    command: [worker]
    init: true
    restart: unless-stopped
    deploy: { replicas: 2 }
    environment: *settings
    depends_on:
      redis: { condition: service_healthy }
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:3001/readyz').then((r) => process.exit(r.ok ? 0 : 1))"]
      interval: 10s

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
