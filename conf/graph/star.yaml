# One hub and its leaves.
model: star
n: ${scaled:200,2000}
