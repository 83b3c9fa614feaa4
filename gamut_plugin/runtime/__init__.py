"""Threads, compiled kernels, the cache, atomic writes and progress. Nothing here knows of colour."""
