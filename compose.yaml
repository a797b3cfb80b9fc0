# See docs/operations/deployment.md. Settings go in .env, beside this file.
name: praca

x-password: &password ${POSTGRES_PASSWORD:?put one in .env, as docs/operations/deployment.md shows}

x-praca: &praca
  build: .
  env_file: .env
  environment:
    DATABASE_URL: postgres://praca@db:5432/praca
    PGPASSWORD: *password
    REDIS_URL: redis://redis:6379/0
  volumes:
    - data:/data
    - backups:/backups
  depends_on:
    db: {condition: service_healthy}
    redis: {condition: service_started}
  init: true
  restart: unless-stopped
  stop_grace_period: 45s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: &logging
    driver: local  # It rotates, which the default does not.

x-celery: &celery
  <<: *praca
  healthcheck: {disable: true}  # The image's is for the server. The jobs page shows these.

services:
  web:
    <<: *praca
    ports:
      - 127.0.0.1:${WEB_PORT:-8000}:8000

  worker:
    <<: *celery
    command: celery --quiet -A praca worker --queues praca --concurrency 2

  long-worker:
    <<: *celery
    command: celery --quiet -A praca worker --queues praca-long --concurrency 2

  beat:
    <<: *celery
    command: celery --quiet -A praca beat

  db:
    image: postgres:17
    environment:
      POSTGRES_USER: praca
      POSTGRES_PASSWORD: *password
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: while the image builds a new database, it listens on its socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, praca]
      interval: 5s
      start_period: 2m
    shm_size: 256mb
    restart: unless-stopped
    stop_grace_period: 1m
    logging: *logging

  redis:
    image: redis:7
    command: [redis-server, --save, "", --appendonly, "no"]  # It holds no records.
    restart: unless-stopped
    logging: *logging

volumes:
  data:
  backups:
  database:
