# The paper's sizes and numbers of draws.
name: paper
