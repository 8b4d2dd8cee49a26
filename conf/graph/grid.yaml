# A lattice, square unless width is given.
model: grid
n: ${scaled:200,2000}
width: null
