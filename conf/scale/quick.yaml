# Small sizes: all experiments together take a minute or two.
name: quick
