# The commands for users and CI. Each installs what it lacks, and then runs targets that do not.

.PHONY: test demo serve check-reference check-release sanitize lint bench calibrate reproduce
.PHONY: test-unit test-physics test-physics-first test-physics-rest lint-c lint-python

REFERENCE ?= ../shared/reference
RUN_PYTHON = DELTAF_BUILD=$(BUILD) PYTHONPATH=tests $(PYTHON)
PYTEST = $(RUN_PYTHON) -m pytest -q -p no:cacheprovider $(PYTEST_FLAGS)
# The longest come first, so that the last ones to end leave no core idle for long.
SUITES = $(PHYSICS_PARTS) test-browser test-api test-formats test-client test-cli test-unit
PHYSICS_PARTS = test-physics-first test-physics-rest
FIRST_PHYSICS = $(wildcard tests/physics/test_[a-l]*.py)
BENCHMARKS = bench-kernel bench-peers bench-automatic bench-learned bench-service bench-analysis \
	bench-remote bench-release
# Too slow for every change, or in need of more than Debian. The folders' own files add theirs.
RELEASE_CHECKS += check-reference fuzz

# $(call prepare,GROUPS,TARGETS) installs the groups' packages and builds the targets.
prepare = @.ci/install build $(1) && $(SUBMAKE) -s all $(2)
in_turn = @MAKE='$(MAKE)' sh tests/parts.sh $(BUILD)/$@.parts $(1)

demo serve:
	$(call prepare,demo)
	@BUILD=$(BUILD) sh tests/$@.sh

test:
	$(call prepare,test,$(BUILD)/unit-tests)
	@$(SUBMAKE) --output-sync $(SUITES)

test-unit: $(BUILD)/unit-tests
	$<

test-physics: $(PHYSICS_PARTS)

test-physics-first: all
	$(PYTEST) $(FIRST_PHYSICS)

test-physics-rest: all
	$(PYTEST) tests/physics $(FIRST_PHYSICS:%=--ignore=%)

check-reference:
	$(call prepare,test,$(BUILD)/tools/pair_sums $(BUILD)/tools/molecule_sums)
	DELTAF_REFERENCE=$(REFERENCE) $(PYTEST) -rP tests/reference

bench:
	$(call prepare,test bench)
	$(call in_turn,$(BENCHMARKS))

check-release:
	$(call in_turn,$(RELEASE_CHECKS))

calibrate:
	$(call prepare,test)
	$(RUN_PYTHON) tests/reference/calibrate.py
	$(RUN_PYTHON) tests/reference/calibrate_combinations.py

reproduce:
	$(call prepare,test)
	DELTAF_PROGRAM=$(BUILD)/deltaf PYTHONPATH=client $(PYTHON) client/examples/phase_diagram.py \
		$(BUILD)/phase_diagram.png
	$(RUN_PYTHON) tests/reference/reproduce.py

SANITIZERS = -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
SANITIZED = BUILD=$(BUILD)/clang CC='$(CLANG)' KERNEL_OPTIMISATION=-O2 LDFLAGS= \
	CFLAGS='-O1 -g1 $(SANITIZERS)' CPPFLAGS='$$(FUZZ_TRACING)'

sanitize:
	$(call prepare,test clang,$(SANITIZED) $(BUILD)/clang/unit-tests)
	@$(SUBMAKE) --output-sync $(SANITIZED) PYTEST_FLAGS='-m "not statistics"' \
		$(filter-out test-browser,$(SUITES))

C_FILES = $(shell find common server worker tests -name '*.[ch]')
TYPED_PYTHON = $(shell find tests -name '*.py' \( -path 'tests/support/*' -o -path 'tests/bench/*' \
	-o -path 'tests/reference/*' \) ! -name 'test_*' ! -name conftest.py) \
	$(wildcard client/deltaf/*.py client/examples/*.py)

lint:
	$(call prepare,test lint)
	@$(MAKE) --no-print-directory lint-c lint-python lint-web

# The analyser's default depth would take three times as long.
TIDY_FLAGS = -fno-caret-diagnostics -Xclang -analyzer-config -Xclang max-nodes=15000

lint-c:
	clang-format-22 --dry-run -Werror $(C_FILES)
	@echo 'circular includes'; grep -o '^#include ".*\.h"' $(C_FILES) | \
		sed -E 's/\.[ch]:#include "(.*)\.h"/ \1/' | tsort >/dev/null
	@echo clang-tidy; printf '%s\n' $(filter %.c,$(C_FILES)) | xargs -P$(JOBS) -n1 sh -c \
		'clang-tidy-22 --quiet "$$@" -- $(LANGUAGE) -DKERNEL=baseline -DLANES=4 $(TIDY_FLAGS)' -

lint-python:
	$(PYTHON) -m flake8
	MYPYPATH=tests:client $(PYTHON) -m mypy --strict --ignore-missing-imports $(TYPED_PYTHON)

$(BUILD)/unit-tests: $(call objects,$(call sources,tests/unit)) $(BUILD)/libworker.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ -lcriterion $(WORKER_LIBS) -o $@

.PRECIOUS: $(BUILD)/obj/%.o
$(BUILD)/tools/%: $(BUILD)/obj/tests/tools/%.o $(BUILD)/libworker.a
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(WORKER_LIBS) -o $@
