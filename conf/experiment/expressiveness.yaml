# @package experiment
# Which graphs each metric cannot tell apart: among all small ones, and in BREC's hard pairs.
module: expressiveness
vertices: [2, 3, 4, 5, 6, 7]  # all graphs of each size
categories: [basic, regular, strongly_regular, extension, cfi, four_vertex_condition, distance_regular]
most_seconds: 60  # a metric that would take longer on a set of graphs is skipped there
metrics: ${scaled:[spectral_adjacency,spectral_laplacian,fgsd,weisfeiler_lehman],[all]}
