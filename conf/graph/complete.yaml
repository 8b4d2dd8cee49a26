# Every pair joined.
model: complete
n: ${scaled:200,2000}
