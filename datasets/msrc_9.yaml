title: Adjacent regions of photographs, by the scene shown
file: MSRC_9.zip
url: https://raw.githubusercontent.com/nd7141/graph_datasets/97da5acfd1f8137f7776783533717182d3e5a6fc/datasets/MSRC_9.zip
sha256: 0d7881f57c792c3f298980404a6e32130bbe2760cb71c5d4b4aa158b734c715e
citation: TUDataset (Morris et al. 2020), without isomorphic copies (Ivanov, Sviridov & Burnaev 2019)
terms: None stated
