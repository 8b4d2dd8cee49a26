title: Networks of film actors, by three genres
file: IMDB-MULTI.zip
url: https://raw.githubusercontent.com/nd7141/graph_datasets/97da5acfd1f8137f7776783533717182d3e5a6fc/datasets/IMDB-MULTI.zip
sha256: 1b44ef133d381d9b32493a885169ccf5f676562c38eeca21c0d2a243cb4210dc
citation: TUDataset (Morris et al. 2020), without isomorphic copies (Ivanov, Sviridov & Burnaev 2019)
terms: None stated
family: film_casts
