"""Measures pnsbatch beside general solvers. `python -m benchmarks --help` says how."""
