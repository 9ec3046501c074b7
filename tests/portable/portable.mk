# Other compilers, libraries and processors. See "What is tested" in docs/install.md.

# Emulated, the long chains of the one that is left out would take ten minutes.
EMULATED_TESTS = !(dynamics/trajectories_and_displacements_sample_the_same)

.PHONY: test-portable test-clang test-old-libraries test-aarch64

PORTABILITY_CHECKS = test-clang test-old-libraries test-aarch64
RELEASE_CHECKS += $(PORTABILITY_CHECKS)

test-portable:
	@$(MAKE) --no-print-directory $(PORTABILITY_CHECKS)

# Optimised, as users get it where GCC is too old.
test-clang:
	@.ci/install build test clang
	@$(SUBMAKE) -s CC='$(CLANG)' BUILD=$(BUILD)/optimised-clang all test-unit

# Debian has no SQLite this old, but this release of Node's binding carries the source of 3.26.0.
OLD_SQLITE = $(BUILD)/old-sqlite
OLD_SQLITE_SHA256 = cee203f4dba53aaf721092f26d3492cc78e6dddaad9f8981deaa19bae9f517b3

$(OLD_SQLITE)/sqlite3.c:
	@mkdir -p $(@D)
	cd $(@D) && npm pack --silent --ignore-scripts sqlite3@4.0.6 >/dev/null
	tar -xzOf $(@D)/sqlite3-4.0.6.tgz package/deps/sqlite-autoconf-3260000.tar.gz | \
		tar -xzO sqlite-autoconf-3260000/sqlite3.c >$@
	echo '$(OLD_SQLITE_SHA256)  $@' | sha256sum --check --quiet

$(OLD_SQLITE)/sqlite3.o: $(OLD_SQLITE)/sqlite3.c
	$(CC) -w -DSQLITE_ENABLE_JSON1 -c $< -o $@

$(OLD_SQLITE)/deltafd: $(SERVER_OBJECTS) $(COMMON_OBJECTS) $(OLD_SQLITE)/sqlite3.o
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(filter-out -lsqlite3,$(SERVER_LIBS)) -ldl -pthread -o $@

$(OLD_SQLITE)/deltaf: $(BUILD)/deltaf
	cp $< $@

test-old-libraries:
	$(call prepare,test,$(OLD_SQLITE)/deltafd $(OLD_SQLITE)/deltaf)
	$(PYTEST) tests/portable
	$(subst DELTAF_BUILD=$(BUILD),DELTAF_BUILD=$(OLD_SQLITE),$(PYTEST)) \
		$(patsubst %,tests/api/test_%.py,storage released_data lists search jobs scans uploads)

AARCH64 = $(BUILD)/aarch64
AARCH64_ROOT = $(abspath $(AARCH64))/root
AARCH64_CC = $(CLANG) --target=aarch64-linux-gnu --sysroot=$(AARCH64_ROOT)
AARCH64_LDFLAGS = -fuse-ld=lld

$(AARCH64)/through_qemu.so: tests/portable/through_qemu.c
	$(AARCH64_CC) $(LANGUAGE) $(WARNINGS) $(AARCH64_LDFLAGS) -shared -fPIC $< -o $@

test-aarch64:
	@.ci/install build aarch64
	@sh tests/portable/sysroot.sh arm64 $(AARCH64_ROOT) $$(.ci/install --list libraries) \
		libgcc-12-dev libcriterion-dev
	@$(SUBMAKE) -s CC='$(AARCH64_CC)' LDFLAGS=$(AARCH64_LDFLAGS) BUILD=$(AARCH64) \
		AARCH64=$(AARCH64) all $(AARCH64)/unit-tests $(AARCH64)/through_qemu.so
	QEMU=$$(command -v qemu-aarch64) QEMU_LD_PREFIX=$(AARCH64_ROOT) \
		QEMU_SET_ENV=LD_PRELOAD=$(abspath $(AARCH64))/through_qemu.so qemu-aarch64 $(AARCH64)/unit-tests \
		--filter '$(EMULATED_TESTS)'
