# `make lint` and `make format`. Each file is a target of its own, so that -j helps.
LINTED ?= $(call find,support ir frontends passes analysis backends src tests bench examples transport,*.[ch])
TIDIED := $(addprefix tidy/,$(filter %.c,$(LINTED)))
TYPE_CHECKED := $(addprefix types/,$(filter-out tests/%,$(filter %.c,$(LINTED))))
.PHONY: lint format lint-format lint-layers $(TIDIED) $(TYPE_CHECKED)

lint: lint-format lint-layers $(TYPE_CHECKED) $(TIDIED)

format:
	@clang-format -i $(LINTED)

lint-format:
	@clang-format --dry-run -Werror $(LINTED)

lint-layers:
	@tools/check-layers

$(TYPE_CHECKED): types/%: | $(HEADERS)
	@$(CC) $(LANGUAGE) $(patsubst -I%,-isystem %,$(TEST_CFLAGS)) -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes \
		-Wmissing-prototypes -Werror -fsyntax-only $*

$(TIDIED): tidy/%: | $(HEADERS) $(GENERATED)/tests/suites.def
	@clang-tidy --quiet $* -- $(LANGUAGE) $(TEST_CFLAGS) -fno-caret-diagnostics

# The adapters' test programs include headers that plcc writes.
ADAPTER_HEADERS := $(GENERATED)/adapters/adapter.h $(GENERATED)/adapters/scale.h
$(GENERATED)/adapters/adapter.h: examples/adapter.fba
$(GENERATED)/adapters/scale.h: tests/data/adapter/scale.fba
$(ADAPTER_HEADERS): $(BUILD)/plcc
	$(call say,plcc,$@) $(BUILD)/plcc --to c -o $(@:.h=.c) $(filter %.fba,$^)
$(filter tidy/tests/data/adapter/%,$(TIDIED)): $(ADAPTER_HEADERS)
tidy/tests/data/adapter/%: TEST_CFLAGS += -iquote $(GENERATED)/adapters -iquote transport
