"""The numerics of sampled signals: noise, stencils, peaks and spectra. Plain arrays go in and come out."""
