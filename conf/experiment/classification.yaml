# @package experiment
# Nearest-neighbour accuracy of each metric on real graphs with classes.
module: classification
collections: ${scaled:[mutag,mice],[mutag,mutagenicity,bzr,dhfr,nci1,tox21_ahr,tox21_er,tox21_mmp,proteins,enzymes,imdb_binary,imdb_multi,coil_del,msrc_9,ohsu,synthie,mice,hcp]}
classes: {}  # for a collection that is given by its path, the column of its classes
most_graphs: 1200  # of a larger data set, a balanced subset is drawn; a path is taken whole
repeats: 10
most_seconds: 60  # a metric that is predicted to take longer on a collection is skipped there
metrics: ${scaled:[rp2,forest,green,edit,spectral_adjacency,spectral_laplacian,netlsd,degree_divergence,weisfeiler_lehman],[all]}
