"""`apply`: a request becomes a plan, which is run into sinks, on this machine or on Dask."""
