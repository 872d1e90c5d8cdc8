"""What all solvers run on: clocks, threads, Numba and HiGHS."""
