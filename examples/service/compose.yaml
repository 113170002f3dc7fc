# Untested: the project's checks run where there is no Docker engine.
# Run `npm ci` in the repository's root first, then `docker compose up` here.
services:
  app:
    image: node:22-slim
    working_dir: /app
    command: npx tsx examples/service/serve.ts
    volumes:
      - ../..:/app:ro
    ports:
      - 127.0.0.1:8000:8000
    environment:
      APP_ENV: production
      APP_HOST: 0.0.0.0
      APP_PUBLIC_URL: http://127.0.0.1:8000
      DATABASE_URL: postgres://app@db/shop
    # Each is mounted at /run/secrets/NAME, and its name says which setting it is.
    secrets:
      - db__password
      - admin_token

secrets:
  db__password:
    file: secrets/db__password
  admin_token:
    file: secrets/admin_token
