# make bindings: writes the Fortran layers from the C headers and functions.txt. They are committed,
# so no build depends on this file's targets, and make lint fails if they are stale.

FRESH_BINDINGS = $(BUILD)/bindings
fresh_bindings = $$(find $(FRESH_BINDINGS) -type f -printf '%P\n')

fresh-bindings:
	rm -rf $(FRESH_BINDINGS)
	python3 -B tools/bindings/generate.py . $(FRESH_BINDINGS)
	find $(FRESH_BINDINGS) -name '*.cpp' -exec clang-format --style=file:.clang-format -i {} +

# A file that has not changed keeps its date, so that it is not compiled again.
bindings: fresh-bindings
	for file in $(fresh_bindings); do \
		cmp -s $(FRESH_BINDINGS)/$$file $$file || cp -v $(FRESH_BINDINGS)/$$file $$file || exit; \
	done

lint-quick: lint-bindings
lint-bindings: fresh-bindings
	for file in $(fresh_bindings); do \
		diff -u $$file $(FRESH_BINDINGS)/$$file || \
			{ echo "$$file is stale; run make bindings" >&2; exit 1; }; \
	done
	flake8 --max-line-length 100 tools/bindings
	mypy --strict --cache-dir $(BUILD)/lint/mypy tools/bindings

.PHONY: fresh-bindings bindings lint-bindings
