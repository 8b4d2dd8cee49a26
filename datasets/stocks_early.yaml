title: Monthly correlations of 20 stocks, 1990 to 2004
file: sp500_dataset.csv.gz
url: https://raw.githubusercontent.com/skfolio/skfolio/c06db8406385cf4bce83577d0f0710ee5a27e67e/src/skfolio/datasets/data/sp500_dataset.csv.gz
sha256: ee21cac28befb1d0a739a9ceb22184f995394726aa0cfde9a21941d1ac04ac0d
citation: Daily prices of 20 stocks, as skfolio ships them
terms: skfolio is under the BSD 3-Clause licence
recipe: monthly_correlations
read: {window: 1M, end: "2005-01-01"}
events:  # model-labelled from general history, and incomplete
  1990-08-02: Iraq invades Kuwait
  1997-10-27: Asia's financial crisis
  1998-08-17: Russia defaults, and LTCM fails
  2001-09-11: The attacks of September 11
  2002-07-01: Selling after WorldCom's fraud
shocks:  # the events that pass, and when they end
  1990-08-02: 1990-10-31
  1997-10-27: 1997-11-30
  1998-08-17: 1998-09-30
  2001-09-11: 2001-09-11
  2002-07-01: 2002-10-31
