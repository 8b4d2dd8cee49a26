title: Flights from New York's airports in 2013
file: flights.rda
url: https://raw.githubusercontent.com/tidyverse/nycflights13/1aefb92ccf730612243e53d6cb337ecc59209058/data/flights.rda
sha256: a00f5c35c9f8dc433ef515d0d80bff6a9786244ea68c967e35159e343987f084
citation: The R package nycflights13
terms: CC0
recipe: departures
read: {window: 1D}
events:  # model-labelled from general history, and incomplete
  2013-02-08: A blizzard
  2013-07-04: The Fourth of July
  2013-11-28: Thanksgiving
  2013-12-25: Christmas
shocks:  # the events that pass, and when they end
  2013-02-08: 2013-02-09
  2013-07-04: 2013-07-04
  2013-11-28: 2013-11-29
  2013-12-25: 2013-12-25
