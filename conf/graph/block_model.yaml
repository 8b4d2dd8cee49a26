# Equal blocks, dense within and sparse between.
model: block_model
n: ${scaled:200,2000}
p_in: 0.3
p_out: 0.01
blocks: 2
