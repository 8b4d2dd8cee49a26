title: Molecules, by whether they activate the aryl hydrocarbon receptor
file: Tox21_AHR.zip
url: https://raw.githubusercontent.com/nd7141/graph_datasets/97da5acfd1f8137f7776783533717182d3e5a6fc/datasets/Tox21_AHR.zip
sha256: d55d10768414665b8a44bd6b7e1629536668fee50ebf280ddce38d3216e57d92
citation: TUDataset (Morris et al. 2020), without isomorphic copies (Ivanov, Sviridov & Burnaev 2019)
terms: None stated
family: tox21
