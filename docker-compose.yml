# Needs POSTGRES_PASSWORD and RIADA_WRITE_KEYS, in the environment or in .env.
# See docs/operations.md.

x-database: &database
  RIADA_DATABASE_URL: postgresql://riada@database/riada
  # Apart from the URL, so that any character may be in it.
  PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}

x-riada: &riada
  build: .
  init: true
  restart: unless-stopped
  depends_on:
    database:
      condition: service_healthy

services:
  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: riada
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, which the server that first sets up the volume does not listen on.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "riada"]
      interval: 5s
      retries: 20

  api:
    <<: *riada
    command: ["serve", "--no-worker", "--host", "0.0.0.0", "--port", "8000"]
    environment:
      <<: *database
      RIADA_WRITE_KEYS: ${RIADA_WRITE_KEYS:?set RIADA_WRITE_KEYS}
      RIADA_READ_KEYS: ${RIADA_READ_KEYS:-}
      RIADA_CORS_ORIGINS: ${RIADA_CORS_ORIGINS:-}
      RIADA_ROOT_PATH: ${RIADA_ROOT_PATH:-}
      RIADA_TRUSTED_PROXIES: ${RIADA_TRUSTED_PROXIES:-}
    ports:
      - ${RIADA_PUBLISH:-127.0.0.1:8000}:8000
    stop_grace_period: 75s

  worker:
    <<: *riada
    command: ["worker"]
    environment: *database
    # It serves no HTTP. The API's riada_workers metric counts the live ones.
    healthcheck:
      disable: true
    stop_grace_period: 30s
    deploy:
      replicas: 2

volumes:
  database:
