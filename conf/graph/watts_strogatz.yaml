# A ring lattice with a share beta of its edges rewired.
model: watts_strogatz
n: ${scaled:200,2000}
degree: ${scaled:10,40}
beta: 0.1
