# A team installation. Put POSTGRES_PASSWORD in .env first; docs/deployment.md has the steps.
name: relweb

x-relweb: &relweb
  build: .
  init: true
  restart: unless-stopped
  volumes: ["data:/data"]
  environment:
    # This is where the volume is. Every other setting can be given in .env.
    RELWEB_DATA_DIR: /data
    DATABASE_URL: ${DATABASE_URL:-postgres://relweb:${POSTGRES_PASSWORD}@postgres:5432/relweb}
    REDIS_URL: ${REDIS_URL:-redis://redis:6379/0}
    RELWEB_URL: ${RELWEB_URL:-}
    RELWEB_SECRET_KEY: ${RELWEB_SECRET_KEY:-}
    RELWEB_TIME_ZONE: ${RELWEB_TIME_ZONE:-UTC}
    EMAIL_URL: ${EMAIL_URL:-}
    RELWEB_EMAIL_FROM: ${RELWEB_EMAIL_FROM:-}
    RELWEB_EMAIL_TIMEOUT: ${RELWEB_EMAIL_TIMEOUT:-10}
    RELWEB_SESSION_HOURS: ${RELWEB_SESSION_HOURS:-12}
    RELWEB_JOB_TIME_LIMIT: ${RELWEB_JOB_TIME_LIMIT:-3600}
    RELWEB_JOB_SILENCE_LIMIT: ${RELWEB_JOB_SILENCE_LIMIT:-30}
    RELWEB_LOG_LEVEL: ${RELWEB_LOG_LEVEL:-INFO}
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}

x-patience: &patience
  interval: 30s
  timeout: 20s
  retries: 3
  start_period: 120s

services:
  web:
    <<: *relweb
    command: [relweb, web, --bind, "0.0.0.0:8000"]
    # Only a TLS proxy on this host should reach it.
    ports: ["127.0.0.1:8000:8000"]
    healthcheck: {<<: *patience, test: [CMD, relweb, health, web, --port, "8000"]}

  # Short jobs have a worker of their own, so that long ones cannot starve them.
  quick:
    <<: *relweb
    command: [relweb, worker, --queue, quick]
    healthcheck: {<<: *patience, test: [CMD, relweb, health, quick]}

  bulk:
    <<: *relweb
    command: [relweb, worker, --queue, bulk]
    healthcheck: {<<: *patience, test: [CMD, relweb, health, bulk]}

  scheduler:
    <<: *relweb
    command: [relweb, scheduler]
    healthcheck: {<<: *patience, test: [CMD, relweb, health, scheduler]}

  postgres:
    image: postgres:15
    restart: unless-stopped
    shm_size: 256mb
    volumes: ["postgres:/var/lib/postgresql/data"]
    environment:
      POSTGRES_USER: relweb
      POSTGRES_DB: relweb
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    healthcheck: {test: [CMD, pg_isready, -h, 127.0.0.1, -U, relweb], interval: 5s, retries: 20}

  # Messages only wake workers, so Redis keeps nothing on disk.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]
    healthcheck: {test: [CMD, redis-cli, ping], interval: 5s, retries: 20}

volumes:
  data:
  postgres:
