"""Repeats the experiments of Xiao, Liu, Xu and Cai (2020). Run it as tools/paper.py.

The figures use the modules `vtu` and `plot_flow` of tools/, which must be on the import path.
"""
