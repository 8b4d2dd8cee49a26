title: A three-dimensional finite-element mesh
file: wave.graph.bz2
url: https://raw.githubusercontent.com/networkit/networkit/e9bed9129461dca43bb764fdbd12d12508e309ff/input/mapping/wave.graph.bz2
sha256: 0d0b2bb6b970845993b8d234872e6ef7b7b74b29775fd67e8c039ab1df3001d0
citation: As distributed with NetworKit
terms: None stated
