title: Generated graphs of four classes
file: Synthie.zip
url: https://raw.githubusercontent.com/nd7141/graph_datasets/97da5acfd1f8137f7776783533717182d3e5a6fc/datasets/Synthie.zip
sha256: 49f44e5e9a4c35c0cd4ab8406e290aa8665ad5dfc389e31bd2d6aa35a9991de7
citation: TUDataset (Morris et al. 2020), without isomorphic copies (Ivanov, Sviridov & Burnaev 2019)
terms: None stated
