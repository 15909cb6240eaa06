"""Times whole solves against other solvers and against targets. Run it as tools/benchmark.py."""
