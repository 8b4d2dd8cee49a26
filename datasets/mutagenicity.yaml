title: Molecules of many kinds, by whether they are mutagenic
file: Mutagenicity.zip
url: https://raw.githubusercontent.com/nd7141/graph_datasets/97da5acfd1f8137f7776783533717182d3e5a6fc/datasets/Mutagenicity.zip
sha256: 387ce29718d08c9788521fb3a8842b67bc16751907414ac69dd3c6c113b95e40
citation: TUDataset (Morris et al. 2020), without isomorphic copies (Ivanov, Sviridov & Burnaev 2019)
terms: None stated
family: mutagens
