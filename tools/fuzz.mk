# `make fuzz` runs each libFuzzer target of tests/fuzz for FUZZ_SECONDS, and fails on a finding.
FUZZ_TARGETS ?= iec-text plcopen twincat twincat-project codesys2 control-expert \
	step5-text step5-binary step7 scl ir rules machine table
FUZZ_SECONDS ?= 300
FUZZ := $(BUILD)/fuzz
FUZZ_RUNS := $(addprefix fuzz/,$(FUZZ_TARGETS))
FUZZ_CFLAGS := -DFUZZING -O1 -gline-tables-only -fno-sanitize-recover=all \
	-fsanitize=fuzzer-no-link,address,undefined,float-cast-overflow
.PHONY: fuzz fuzz-deps fuzz-check fuzzer $(FUZZ_RUNS)

fuzz: $(FUZZ_RUNS)

fuzz-deps:
	@tools/install-packages clang-22 libclang-rt-22-dev

# ASan can pass on an exception within Z3 only if the C++ library was there from the start.
FUZZ_MAKE = --no-print-directory BUILD=$(FUZZ) CC=clang-22 CFLAGS='$(FUZZ_CFLAGS)' \
	LDFLAGS='-Wl,--no-as-needed -lstdc++'
fuzzer:
	@$(MAKE) $(FUZZ_MAKE) $(FUZZ)/run-fuzzer

# The tests, in the build in which ASan sees into the arenas.
fuzz-check:
	@$(MAKE) $(FUZZ_MAKE) check

# Machines and recordings are fuzzed through `plcc enforce`.
$(BUILD)/run-fuzzer: $(call objects,tests/fuzz/fuzzer.c src/enforce.c src/settings.c src/reporting.c) $(BUILD)/libplcc.a
	$(call say,link,$@) $(LINK) -fsanitize=fuzzer -o $@ $^ $(LIBRARIES) -lm
-include $(BUILD)/objects/tests/fuzz/fuzzer.d

$(FUZZ)/seeds: | $(BUILD)/plcc $(BUILD)/run-tests
	$(call say,collect,$@) tests/fuzz/collect-seeds $(BUILD) $@

# With -fork a finding is saved and the run goes on. What a run has learnt is kept for the next.
$(FUZZ_RUNS): fuzz/%: fuzzer $(FUZZ)/seeds
	@echo "  fuzz $*"; mkdir -p $(FUZZ)/corpus/$* $(FUZZ)/findings/$*; \
		PLCC_FUZZ=$* $(FUZZ)/run-fuzzer -fork=1 -ignore_crashes=1 -ignore_timeouts=1 -ignore_ooms=1 \
		-max_total_time=$(FUZZ_SECONDS) -timeout=20 -max_len=32768 -artifact_prefix=$(FUZZ)/findings/$*/ \
		$(FUZZ)/corpus/$* $(FUZZ)/seeds > $(FUZZ)/$*.log 2>&1; grep '^#' $(FUZZ)/$*.log | tail -n 1
	@! find $(FUZZ)/findings/$* -type f ! -name 'slow-*' | grep .
