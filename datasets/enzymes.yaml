title: Enzymes of six classes
file: ENZYMES.zip
url: https://raw.githubusercontent.com/nd7141/graph_datasets/97da5acfd1f8137f7776783533717182d3e5a6fc/datasets/ENZYMES.zip
sha256: 53ddceded576ace9f3de264dc89732a898215b0ab8faa6714be32b6c6edbba24
citation: Borgwardt et al. 2005; in the TU format (Morris et al. 2020), without isomorphic copies (Ivanov, Sviridov & Burnaev 2019)
terms: None stated
family: protein_structures
