title: Football matches between countries, 1902 to 1974
file: results.csv
url: https://raw.githubusercontent.com/martj42/international_results/65d212aac5deec5157071dcf6e9b05fce0223c84/results.csv
sha256: 100afa17b2258ffcc0e9ef9612e374c5349e2b9390ec450b72147d4643c42070
citation: Jürisoo, International football results
terms: CC0
recipe: international_matches
read: {window: 1, start: 1902, end: 1975}
events:  # model-labelled from general history, and incomplete
  1915: World War I
  1920: Matches start again
  1940: World War II
  1946: Matches start again
