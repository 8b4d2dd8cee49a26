title: Monthly correlations of 20 stocks, 2005 to 2022
file: sp500_dataset.csv.gz
url: https://raw.githubusercontent.com/skfolio/skfolio/c06db8406385cf4bce83577d0f0710ee5a27e67e/src/skfolio/datasets/data/sp500_dataset.csv.gz
sha256: ee21cac28befb1d0a739a9ceb22184f995394726aa0cfde9a21941d1ac04ac0d
citation: Daily prices of 20 stocks, as skfolio ships them
terms: skfolio is under the BSD 3-Clause licence
recipe: monthly_correlations
read: {window: 1M, start: "2005-01-01"}
events:  # model-labelled from general history, and incomplete
  2007-08-01: Credit dries up
  2008-09-15: Lehman Brothers fails
  2010-05-06: The flash crash, and Greece's debt
  2011-08-05: The US loses its top rating
  2015-08-24: Selling on fears for China
  2018-02-05: Volatility jumps
  2020-03-01: The pandemic crash
shocks:  # the events that pass, and when they end
  2010-05-06: 2010-06-30
  2011-08-05: 2011-11-30
  2015-08-24: 2015-09-30
  2018-02-05: 2018-03-31
  2020-03-01: 2020-04-30
