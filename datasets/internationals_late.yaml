title: Football matches between countries, 1975 to 2025
file: results.csv
url: https://raw.githubusercontent.com/martj42/international_results/65d212aac5deec5157071dcf6e9b05fce0223c84/results.csv
sha256: 100afa17b2258ffcc0e9ef9612e374c5349e2b9390ec450b72147d4643c42070
citation: Jürisoo, International football results
terms: CC0
recipe: international_matches
read: {window: 1, start: 1975, end: 2026}
events:  # model-labelled from general history, and incomplete
  1992: Post-Soviet and post-Yugoslav teams
  2018: Nations Leagues begin
  2020: The pandemic
shocks:  # the events that pass, and when they end
  2020: 2020
