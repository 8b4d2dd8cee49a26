title: Molecules, by whether they inhibit dihydrofolate reductase
file: DHFR.zip
url: https://raw.githubusercontent.com/nd7141/graph_datasets/97da5acfd1f8137f7776783533717182d3e5a6fc/datasets/DHFR.zip
sha256: fca8da6ead3b39136bf1084e64325430176c652db5a3c1e6feba9ff8216558cf
citation: TUDataset (Morris et al. 2020), without isomorphic copies (Ivanov, Sviridov & Burnaev 2019)
terms: None stated
family: ligands
