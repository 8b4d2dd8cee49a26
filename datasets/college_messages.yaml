title: Messages among students
file: CollegeMsg.txt
url: https://raw.githubusercontent.com/peterewills/graph_metrics_paper_code/5016e0290bac8bc1716ac1136999ee1f37ceaea0/data/CollegeMsg.txt
sha256: e00ba2415373dee52c00616065bcceaa4750e78de60d1855c76470600f10740f
citation: Panzarasa, Opsahl & Carley (2009), through SNAP
terms: None stated
read:
  columns: source,target,time
  window: 1W
