title: Molecules, by whether they disturb the mitochondrial membrane potential
file: Tox21_MMP.zip
url: https://raw.githubusercontent.com/nd7141/graph_datasets/97da5acfd1f8137f7776783533717182d3e5a6fc/datasets/Tox21_MMP.zip
sha256: 808e0d303f7df9892f04776c38dd22a2c115e789b2031c8d85e57cbebb9472de
citation: TUDataset (Morris et al. 2020), without isomorphic copies (Ivanov, Sviridov & Burnaev 2019)
terms: None stated
family: tox21
