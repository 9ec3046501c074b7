.PHONY: bench-forces

BENCHMARKS += bench-forces

bench-forces: all $(BUILD)/tools/molecule_sums
	$(RUN_PYTHON) tests/bench/forces.py
