# One single-threaded process.
name: local
workers: 1
