title: Molecules, by whether they bind the benzodiazepine receptor
file: BZR.zip
url: https://raw.githubusercontent.com/nd7141/graph_datasets/97da5acfd1f8137f7776783533717182d3e5a6fc/datasets/BZR.zip
sha256: e8bd6aa236ca14091a17fc9cb0410a7bac7a01cec8a37acd85b3b26a22572b1f
citation: TUDataset (Morris et al. 2020), without isomorphic copies (Ivanov, Sviridov & Burnaev 2019)
terms: None stated
family: ligands
