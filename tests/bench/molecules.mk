.PHONY: bench-molecules

BENCHMARKS += bench-molecules

bench-molecules: all
	$(RUN_PYTHON) tests/bench/molecules.py
