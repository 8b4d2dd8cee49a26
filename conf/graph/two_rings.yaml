# Two weighted communities, each on a ring, with uneven degrees and a few bridges.
model: two_rings
n: 120
inner_edges: 570
bridges: 30
spread: 0.4
