title: Molecules, by whether they activate the oestrogen receptor
file: Tox21_ER.zip
url: https://raw.githubusercontent.com/nd7141/graph_datasets/97da5acfd1f8137f7776783533717182d3e5a6fc/datasets/Tox21_ER.zip
sha256: 27db03997563ec51cf0ceaa07f44c1cf6e19a9ab803471ccad2c1985e8d2cf2c
citation: TUDataset (Morris et al. 2020), without isomorphic copies (Ivanov, Sviridov & Burnaev 2019)
terms: None stated
family: tox21
