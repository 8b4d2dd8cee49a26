title: 400 pairs of graphs that the Weisfeiler–Lehman test cannot tell apart
file: brec
url: https://raw.githubusercontent.com/GraphPKU/BREC/966b5ed5c27bf6372ea081f90ef8c8b2a3342ebc/customize/Data/raw
citation: Wang & Zhang, BREC
terms: MIT licence
files:
  basic.npy: adef7f761b803026b515d94172399f5db72fe73859b0e489a1edfaa5874aeec2
  regular.npy: e9e85ff2003f50676e2a2ac7ef70b8ad919598c3042aaf8f5f6f43184bfdc663
  str.npy: 6de58d99b80b7ace4529d17cf8fe3d000b496b3c2a7ab7f59fe3f28f61746d6f
  extension.npy: 9b76b59842f997a502a83724daba033d793c5fbc9c2aa758834beb78d2309d4a
  cfi.npy: e8d56d7c0a22768da8dfdcaae800bc8dc815fb10b1bf1b52dc7893ed68c4e92f
  4vtx.npy: a9e593c485f3fa08d3db967d7c545a4f5cf7f417f016c9a77a5c1cc646786cea
  dr.npy: 11b861e1439ddee4c58fa04b523e874c25fdbb4ba867f3ac9104711cb3739d89
