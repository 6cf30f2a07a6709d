"""Jobs over frames, on this machine or on Dask."""
