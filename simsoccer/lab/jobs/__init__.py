"""The one job runner: calls functions in worker processes, on this machine or on a Dask cluster."""
