# `make` builds build/deltafd and build/deltaf. The README lists the other targets.

BUILD ?= build
CFLAGS ?= -O2 -g
JOBS ?= $(shell nproc)
# Debian's python3-* packages serve this interpreter, whichever python3 comes first on PATH.
PYTHON ?= /usr/bin/python3

# The compilers that the source is written for. Where `cc` is older, as on plain Debian 12, the
# build takes Debian's clang.
CLANG = clang-22
is_recent = $(shell $(1) -E common/compiler.h >/dev/null 2>&1 && echo yes)
ifeq ($(origin CC),default)
CC := $(if $(call is_recent,cc),cc,$(CLANG))
endif

LANGUAGE = -std=gnu23 -D_GNU_SOURCE -I.
# Errors only with CI=true, so that a newer compiler's warning does not stop a user.
WARNINGS = -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla $(if $(CI),-Werror)
# No fused multiply-add unless a file asks for it: results must not depend on the optimiser.
ARITHMETIC = -fno-math-errno -ffp-contract=off
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(ARITHMETIC) $(CPPFLAGS) $(CFLAGS) -pipe -MMD -MP
SUBMAKE = $(MAKE) --no-print-directory -j$(JOBS)

sources = $(sort $(shell find $(1) -name '*.c'))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

.PHONY: all clean compiler FORCE
.DELETE_ON_ERROR:
all:

compiler:
	$(if $(call is_recent,$(CC)),,$(error deltaf needs GCC 16 or clang 22, and '$(CC)' is older or \
	missing. Name one with CC=, or on Debian run `.ci/install build` first))

$(BUILD)/obj/%.o: %.c | compiler
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

clean:
	rm -rf $(BUILD)

include common/common.mk
include $(wildcard worker/worker.mk server/server.mk .packaging/install.mk tests/*.mk tests/*/*.mk)
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
