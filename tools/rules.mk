# The shipped rules, where the installed plcc looks for them by name.
RULES_FOLDER = $(DESTDIR)$(PREFIX)/share/plcc/rules
.PHONY: install-rules uninstall-rules

install: install-rules
install-rules:
	install -D -m 644 -t "$(RULES_FOLDER)" rules/*.json

uninstall: uninstall-rules
uninstall-rules:
	rm -f $(patsubst rules/%,"$(RULES_FOLDER)/%",$(wildcard rules/*.json))
