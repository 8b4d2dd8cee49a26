title: Molecules, by whether they are mutagenic
file: MUTAG.zip
url: https://raw.githubusercontent.com/nd7141/graph_datasets/97da5acfd1f8137f7776783533717182d3e5a6fc/datasets/MUTAG.zip
sha256: ea3576783c61cd2b3a942e9e3bab821cd4b359f5409fd53b31192c721207f6fa
citation: Debnath et al. 1991; in the TU format (Morris et al. 2020), without isomorphic copies (Ivanov, Sviridov & Burnaev 2019)
terms: None stated
family: mutagens
