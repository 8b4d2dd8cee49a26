# Points on a circle, joined if near; noise moves their angles.
model: latent_circle
n: ${scaled:200,2000}
sharpness: 10
noise: 0.0
