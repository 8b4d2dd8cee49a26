title: Triangulated corner points of photographs, by the object shown
file: COIL-DEL.zip
url: https://raw.githubusercontent.com/nd7141/graph_datasets/97da5acfd1f8137f7776783533717182d3e5a6fc/datasets/COIL-DEL.zip
sha256: ff43cadfb48033218c2ae5d7a19592ad6a04c6d3eea4d01d969e5e0934dbbee3
citation: TUDataset (Morris et al. 2020), without isomorphic copies (Ivanov, Sviridov & Burnaev 2019)
terms: None stated
