.PHONY: bench-combinations

BENCHMARKS += bench-combinations

bench-combinations: all
	OPENBLAS_NUM_THREADS=1 $(RUN_PYTHON) tests/bench/combinations.py
