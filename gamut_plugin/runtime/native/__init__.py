"""Runs kernels from machine code that an earlier run kept, because starting numba takes longer than most pictures."""
