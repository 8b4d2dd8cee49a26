# Preferential attachment, m edges per new vertex.
model: barabasi_albert
n: ${scaled:200,2000}
m: 3
