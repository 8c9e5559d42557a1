"""All contact with numba: the decorators, vectors of sixteen lanes, and kernels as arguments."""
