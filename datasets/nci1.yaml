title: Molecules, by whether they act against lung cancer cells
file: NCI1.zip
url: https://raw.githubusercontent.com/nd7141/graph_datasets/97da5acfd1f8137f7776783533717182d3e5a6fc/datasets/NCI1.zip
sha256: 284d5b831ea347e1eef2585a59823df1c03c28abab1c6ba67390cb659519ab35
citation: TUDataset (Morris et al. 2020), without isomorphic copies (Ivanov, Sviridov & Burnaev 2019)
terms: None stated
