# A ring.
model: cycle
n: ${scaled:200,2000}
