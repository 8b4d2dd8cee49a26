# @package experiment
# The speed and memory targets of the commands timeline and compare, and of explain.
module: commands
size: ${scaled:0.02,1.0}  # the share of the full number of vertices
windows: ${scaled:8,100}
cases: ${scaled:[compare,explain_ranking],[college,growth,compare,explain_ranking,explain_memory,monitor_growth,groups_memory]}
rounds: ${scaled:0,2}
