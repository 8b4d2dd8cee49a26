# A Dask cluster at `address`; without one, a cluster on loopback.
name: dask
address: null
workers: null
