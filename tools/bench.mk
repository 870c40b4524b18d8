# `make bench`. docs/performance.md has its variables.
SCALE ?= 1
.PHONY: bench bench-deps

bench: $(BUILD)/plcc $(BUILD)/bench/measure $(BUILD)/bench/sax
	@python3 -B bench/run.py $(BUILD) --scale $(SCALE) $(BENCH_FLAGS) $(ROWS)

$(BUILD)/bench/measure: bench/measure.c
	$(call say,compile,$<) $(LINK) $(LANGUAGE) -o $@ $<

$(BUILD)/bench/sax: bench/sax.c
	$(call say,compile,$<) $(LINK) $(LANGUAGE) -o $@ $< $$(pkg-config --libs libxml-2.0)

bench-deps:
	@tools/install-packages python3 libxml2-utils
