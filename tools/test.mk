# `make check`, `make sanitize` and `make coverage`.

# Each tests/NAME_test.c defines NAME_suite. The runner gets their list from here.
SUITES := $(patsubst tests/%_test.c,%,$(filter %_test.c,$(TEST_SOURCES)))
$(GENERATED)/tests/suites.def: tests
	$(call say,list,$@) echo '$(patsubst %,SUITE(%),$(SUITES))' > $@
$(call objects,tests/main.c): $(GENERATED)/tests/suites.def
$(call objects,$(TEST_SOURCES)): LIBRARY_CFLAGS += $(TEST_CFLAGS)

$(BUILD)/run-tests: $(call objects,$(TEST_SOURCES) $(filter-out src/main.c,$(PROGRAM_SOURCES))) $(BUILD)/libplcc.a
	$(call say,link,$@) $(LINK) -o $@ $^ $(LIBRARIES) $(TEST_LIBRARIES) -lm

# Each suite and each folder of transcripts is a target of its own, so that -j helps.
SUITE_RUNS := $(addprefix check/,$(filter-out transcript,$(SUITES)))
AREA_RUNS := $(sort $(patsubst tests/data/%/,check/transcript/%,$(dir $(wildcard tests/data/*/*.test))))
RUN_TESTS = PATH="$(abspath $(BUILD)):$$PATH" $(BUILD)/run-tests
.PHONY: check check/transcript $(SUITE_RUNS) $(AREA_RUNS) sanitize coverage

ifeq ($(CK_RUN_SUITE)$(CK_RUN_CASE)$(TRANSCRIPT),)
check: $(SUITE_RUNS) check/transcript
else
check: $(BUILD)/plcc $(BUILD)/run-tests
	@$(RUN_TESTS)
endif
check/transcript: $(AREA_RUNS)

$(SUITE_RUNS): check/%: $(BUILD)/plcc $(BUILD)/run-tests
	@CK_RUN_SUITE=$* $(RUN_TESTS)

$(AREA_RUNS): check/transcript/%: $(BUILD)/plcc $(BUILD)/run-tests
	@CK_RUN_SUITE=transcript CK_RUN_CASE=$* $(RUN_TESTS)

# The report in Chromium, which is too large a package to install for every `make check`.
.PHONY: check-browser browser-deps
browser-deps:
	@command -v "$${CHROMIUM:-chromium}" > /dev/null || tools/install-packages chromium
check-browser: $(BUILD)/plcc
	@PLCC="$(abspath $<)" node --test tests/browser/report.test.mjs

# These settings make the same checks as the usual ones, sooner.
# - Undefined behaviour traps, and ASan then reports the place. UBSan's own messages are 12 MB of
#   data, which each of the tests' many processes would register and search for leaks.
# - Linked statically and at a fixed address, ASan needs no relocations.
# - Freed memory is used again after 16 MB rather than 256 MB, as fresh pages are slow to get.
# - An allocation remembers only its caller. To see where a leak came from, add
#   ASAN_OPTIONS=malloc_context_size=30.
# - The stacks that catch a use after return are a quarter of their size, which spares page faults.
# - A suite runs in one process, and so is searched for leaks once, at its end.
# - Only the scanners, and the folders that the tests spend their time in, are worth optimising.
#   The others call ASan for each access rather than inlining its test, which compiles sooner.
UNDEFINED := undefined,float-cast-overflow
INLINED_UP_TO := --param=asan-instrumentation-with-call-threshold
ASAN_SETTINGS := handle_sigill=1:quarantine_size_mb=16:malloc_context_size=2:max_uar_stack_size_log=18
BUSY_FOLDERS := support ir analysis/run analysis/terms analysis/testing
$(foreach folder,$(BUSY_FOLDERS),$(BUILD)/objects/$(folder)/%.o): override CFLAGS += $(BUSY_CFLAGS)
$(SCANNERS:.c=.o): override CFLAGS += $(BUSY_CFLAGS)
sanitize:
	@ASAN_OPTIONS="$(ASAN_SETTINGS):$$ASAN_OPTIONS" CK_FORK=no \
		$(MAKE) --no-print-directory check BUILD=$(BUILD)/sanitize BUSY_CFLAGS='-O1 $(INLINED_UP_TO)=7000' \
		CFLAGS='-O0 -g1 -pipe -fno-pie $(INLINED_UP_TO)=0 -fsanitize=address,$(UNDEFINED) -fsanitize-trap=$(UNDEFINED)' \
		LDFLAGS='-no-pie -static-libasan'

coverage:
	@find $(BUILD) -name '*.gcda' -delete
	@$(MAKE) --no-print-directory check BUILD=$(BUILD)/coverage CFLAGS='-Og --coverage'
	@tools/sum-coverage $(BUILD)/coverage $(LIBRARY_SOURCES) $(PROGRAM_SOURCES)
