# @package experiment
# Distance matrices of many graphs, against plain NumPy scripts.
module: many_graphs
size: ${scaled:0.1,1.0}  # the share of the full number of drawn graphs and their vertices
series: ${scaled:null,college_messages}  # cut into days; null draws the windows
collection: ${scaled:null,proteins}  # null draws the graphs
aligned: ${scaled:null,hcp}  # likewise
cases: ${scaled:[series,collection,connected,stack],[series,collection,aligned,connected,stack]}
rounds: ${scaled:1,3}
