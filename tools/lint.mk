# `make lint` and `make format`. Each file is a target of its own, so that -j helps.
LINTED ?= $(call find,support ir frontends passes analysis backends src tests bench examples,*.[ch])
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
	@$(CC) $(LANGUAGE) -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes \
		-Wmissing-prototypes -Werror -fsyntax-only $*

$(TIDIED): tidy/%: | $(HEADERS) $(GENERATED)/tests/suites.def
	@clang-tidy --quiet $* -- $(LANGUAGE) $(TEST_CFLAGS) -fno-caret-diagnostics
