db:
  poolSize: 7
