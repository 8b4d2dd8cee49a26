# @package experiment
# Nearest-neighbour accuracy of each metric on real graphs with classes.
module: classification
collections: ${scaled:[mutag,mice],[mutag,proteins,enzymes,imdb_binary,mice,hcp]}
classes: {}  # for a collection that is given by its path, the column of its classes
repeats: 10
most_seconds: 60  # a metric that is predicted to take longer on a collection is skipped there
metrics: ${scaled:[rp2,forest,green,edit,spectral_adjacency,spectral_laplacian,netlsd,degree_divergence,weisfeiler_lehman],[all]}
