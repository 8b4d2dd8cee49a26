title: Networks of film actors, by genre
file: IMDB-BINARY.zip
url: https://raw.githubusercontent.com/nd7141/graph_datasets/97da5acfd1f8137f7776783533717182d3e5a6fc/datasets/IMDB-BINARY.zip
sha256: 3b2c054fc846d83208527794c72ed9ec9e539bda45453a2d9e0fb146c339e606
citation: Yanardag & Vishwanathan 2015; in the TU format (Morris et al. 2020), without isomorphic copies (Ivanov, Sviridov & Burnaev 2019)
terms: None stated
family: film_casts
