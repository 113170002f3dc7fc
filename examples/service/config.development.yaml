# Laid over config.toml when APP_ENV is "development", as it is by default.
allowedHosts: [localhost, 127.0.0.1]
db:
  poolSize: 2
