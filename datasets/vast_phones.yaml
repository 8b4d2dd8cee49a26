title: Invented calls among 400 phones
file: CellPhoneCallRecords.csv
url: https://raw.githubusercontent.com/jldork/CallNetworkAnalysis/7451505531a00fa8e6194551a885d9b48e069a9d/data/CellPhoneCallRecords.csv
sha256: 29af81b7e68e4fc02f21d81988bfac1ec66893a51ef2707d5473a29fc6839aab
citation: The VAST 2008 challenge
terms: No terms were seen
read: {columns: "source=From,target=To,time=DateTime", weight: null, dayfirst: false, window: 1D}
events:  # model-labelled from general history, and incomplete
  2006-06-08: Five ringleaders take new phones
