# `make fuzz` runs each tests/fuzz/NAME.c as a libFuzzer target for FUZZ_SECONDS. It starts from
# the example jobs and from seeds/NAME/, if there is one. Findings land in $(BUILD)/clang/.

FUZZ_SECONDS ?= 60
FUZZ_TARGETS ?= $(basename $(notdir $(wildcard tests/fuzz/*.c)))

# The build is also that of `make sanitize`, whose simulations would be slowed by tracing.
UNTRACED = forces kernel maps measure model moves protocols/phase
FUZZ_TRACING = $(if $(filter $(UNTRACED:%=worker/%/),$(dir $<)),,-fsanitize=fuzzer-no-link)

.PHONY: fuzz fuzz-targets

fuzz:
	@.ci/install build clang
	@$(SUBMAKE) -s $(SANITIZED) fuzz-targets

fuzz-targets: $(FUZZ_TARGETS:%=fuzz-target-%)

# Archives, so that a target can call any part of either program and links only that.
$(BUILD)/libserver.a: $(filter-out %/main.o,$(SERVER_OBJECTS))
	rm -f $@
	$(AR) qcs $@ $^

.SECONDARY: $(FUZZ_TARGETS:%=$(BUILD)/fuzzer-%) $(FUZZ_TARGETS:%=$(BUILD)/obj/tests/fuzz/%.o)
$(BUILD)/fuzzer-%: $(BUILD)/obj/tests/fuzz/%.o $(BUILD)/libserver.a $(BUILD)/libworker.a
	$(CC) $(CFLAGS) -fsanitize=fuzzer $^ $(SERVER_LIBS) $(WORKER_LIBS) -o $@

fuzz-target-%: $(BUILD)/fuzzer-%
	@mkdir -p $(BUILD)/corpus/$*
	@$< -max_total_time=$(FUZZ_SECONDS) -timeout=20 -artifact_prefix=$(BUILD)/$*- \
	    $(BUILD)/corpus/$* schema/examples $(wildcard tests/fuzz/seeds/$*) >$(BUILD)/$*.log 2>&1 \
	    || { tail -n 60 $(BUILD)/$*.log; exit 1; }
	@echo "fuzz $*: $$(tail -n 1 $(BUILD)/$*.log)"
