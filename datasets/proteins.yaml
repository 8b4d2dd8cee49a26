title: Proteins, by whether they are enzymes
file: PROTEINS.zip
url: https://raw.githubusercontent.com/nd7141/graph_datasets/97da5acfd1f8137f7776783533717182d3e5a6fc/datasets/PROTEINS.zip
sha256: d206560ede2a4189410ec08a3b06ca8d4fe9d8ab8715e6185d445bee02b8d1cf
citation: Dobson & Doig 2003; Borgwardt et al. 2005; in the TU format (Morris et al. 2020), without isomorphic copies (Ivanov, Sviridov & Burnaev 2019)
terms: None stated
family: protein_structures
