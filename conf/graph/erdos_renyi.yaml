# Each pair joined with probability p.
model: erdos_renyi
n: ${scaled:200,2000}
p: 0.05
