# A line.
model: path
n: ${scaled:200,2000}
