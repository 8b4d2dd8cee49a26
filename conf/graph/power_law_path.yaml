# i and j joined with probability constant / |i - j|.
model: power_law_path
n: ${scaled:200,2000}
constant: ${scaled:5,100}
