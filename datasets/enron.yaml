title: Emails among Enron executives
file: email_links.csv
url: https://raw.githubusercontent.com/natemonnig/Resistance-Perturbation-Distance/5999fcdd605291599c1e447fd63a14b6c7534ff6/matlab/data/email_links.csv
sha256: 6acbee2723a9b8c5f246f274ee01cdc453b2853eacc2789a0af833afd1d4b06a
citation: The CMU Enron corpus, as prepared by Monnig & Meyer (2018); event dates after Peel & Clauset
terms: The repository that holds the file is GPL-3
read:
  columns: source,target,time
  window: 1W
  start: "2000-01-01"  # 13 rows are misdated 1979, and 1999 is thin
events:
  2000-01-19: Broadband unit starts
  2000-07-15: Deal with Blockbuster
  2000-08-23: Shares at their highest
  2000-10-03: Lawyers meet on Belden's trades
  2000-11-01: Cleared by FERC
  2000-12-06: Lawyers' memo on Belden's trades
  2000-12-13: Skilling to be CEO
  2000-12-31: Broadband reports a profit
  2001-01-17: Blackouts in California
  2001-03-23: Call with analysts
  2001-04-17: Call with analysts
  2001-05-17: Lay sees Schwarzenegger
  2001-07-12: Call with analysts
  2001-07-24: Skilling sees investors
  2001-08-15: Watkins warns Lay
  2001-11-09: Dynegy makes an offer
  2001-11-19: Earnings are restated
  2001-11-28: Shares fall below $1
  2001-11-29: Dynegy pulls out
  2001-12-02: Enron is bankrupt
  2002-01-30: Cooper becomes CEO
  2002-02-03: Lay will not testify
  2002-02-07: Fastow and Kopper stay silent
  2002-02-14: Watkins gives evidence
  2002-03-14: Andersen is charged
