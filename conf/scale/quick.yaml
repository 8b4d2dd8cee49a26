# Small sizes: every experiment in about two minutes.
name: quick
