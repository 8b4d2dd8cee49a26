title: Brain networks of two classes
file: OHSU.zip
url: https://raw.githubusercontent.com/nd7141/graph_datasets/97da5acfd1f8137f7776783533717182d3e5a6fc/datasets/OHSU.zip
sha256: e6ee9b990157d7cd2aa5ee894aa7edb0095eef68ed04a9da57c3a2d2bdb089cd
citation: TUDataset (Morris et al. 2020), without isomorphic copies (Ivanov, Sviridov & Burnaev 2019)
terms: None stated
