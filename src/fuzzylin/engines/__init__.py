"""Linear algebra, linear programs and hulls: the only layer that calls HiGHS, Qhull and FLINT."""
