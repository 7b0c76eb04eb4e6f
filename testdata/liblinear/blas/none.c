// The mock needs no BLAS, but a release has this folder.
