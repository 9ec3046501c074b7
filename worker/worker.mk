# build/deltaf, and libworker.a for the tests and benchmarks.

VECTOR_KERNEL = $(wildcard worker/kernel/*vector.c)
WORKER_SOURCES = $(filter-out $(VECTOR_KERNEL) worker/main.c,$(call sources,worker))
WORKER_LIBS = -lgsl -lgslcblas -lfftw3f -larchive -lbz2 -llzma -lzstd -ldl $(COMMON_LIBS)

# The vector kernel is built once for each instruction set; kernel.c picks one at run time.
KERNELS = baseline
ifneq ($(filter x86_64-%,$(shell $(CC) -dumpmachine 2>/dev/null)),)
KERNELS += avx2 avx512
endif
KERNEL_OPTIMISATION = -O3
KERNEL_FLAGS_baseline = -DLANES=4
KERNEL_FLAGS_avx2 = -DLANES=8 -mavx2 -mfma
KERNEL_FLAGS_avx512 = -DLANES=16 -mavx512f -mavx512dq -mavx512vl -mfma
KERNEL_OBJECTS = $(foreach kernel,$(KERNELS),$(VECTOR_KERNEL:%.c=$(BUILD)/obj/%_$(kernel).o))

define kernel_rule
$$(BUILD)/obj/worker/kernel/%_$(1).o: worker/kernel/%.c | compiler
	@mkdir -p $$(@D)
	$$(COMPILE) $$(KERNEL_OPTIMISATION) -ffp-contract=fast -fno-trapping-math \
		-DKERNEL=$(1) $$(KERNEL_FLAGS_$(1)) -c $$< -o $$@
endef
$(foreach kernel,$(KERNELS),$(eval $(call kernel_rule,$(kernel))))

$(BUILD)/libworker.a: $(call objects,$(WORKER_SOURCES)) $(KERNEL_OBJECTS) $(COMMON_OBJECTS)
	rm -f $@
	$(AR) qcs $@ $^

$(BUILD)/deltaf: $(BUILD)/obj/worker/main.o $(BUILD)/libworker.a
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(WORKER_LIBS) -o $@

all: $(BUILD)/deltaf
