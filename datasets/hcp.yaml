title: Connectomes of 212 people, of high and low visuospatial skill
file: bbnet68_spatial_orientation.mat
url: https://raw.githubusercontent.com/wangronglu/CISE-algorithm/08b784362b1d6d1a6e558c81c2149b68bb23fd5e/bbnet68_spatial_orientation.mat
sha256: bb93e93fb2c034a3de41510c82e0425ba9b8f6c9da96c635050714237a3bfb49
citation: Human Connectome Project, as Wang, Zhang & Dunson 2017 prepared it
terms: None stated
classes: VSPLOT
