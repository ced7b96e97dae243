"""Our cost over a peer's, in one run. `python -m benchmarks --help` says how to run them."""
