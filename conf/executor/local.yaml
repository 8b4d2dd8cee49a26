# A single-threaded process on each core.
name: local
workers: null
