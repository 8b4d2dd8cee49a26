title: Matches in the English football league
file: england.rda
url: https://raw.githubusercontent.com/jalapic/engsoccerdata/872c5c354161ace8408f3091b758c6af4cccca94/data/england.rda
sha256: f21d108e42464e58ffa5b2112596316588e06cab6d1e9f0aa8f592fbfc8759d2
citation: Curley, the R package engsoccerdata
terms: GPL, version 2 or later
recipe: league_matches
read: {window: 1}
events:  # model-labelled from general history, and incomplete
  1892: A second division
  1915: War stops play
  1919: Play starts again, with more clubs
  1921: Two regional third divisions
  1939: War stops play
  1946: Play starts again
  1958: The lower divisions become national
