# make python: the package, with its own copy of the libraries, in $(BUILD)/python. setup.py
# installs that folder.

PACKAGE = $(BUILD)/python/ritzpack
PACKAGE_FILES = $(patsubst src/%,$(BUILD)/%,$(wildcard src/python/ritzpack/*.*)) \
	$(PACKAGE)/libritzpack.$(SO_ABI) $(PACKAGE)/libritzpack_sparse.$(SO_ABI)

$(PACKAGE)/lib%: $(BUILD)/lib/lib%
	mkdir -p $(@D) && rm -f $@ && cp $< $@
$(PACKAGE)/%: src/python/ritzpack/%
	mkdir -p $(@D) && cp $< $@

ifeq ($(HAVE_SPARSE),)
python:
	@echo 'The Python package needs libritzpack_sparse, which configure has left out' >&2; exit 1
else
python: $(PACKAGE_FILES)
check check-clients: python
SCRIPTS += test/python/tests.sh

# Beside SciPy. PYTHON_CASES chooses among the cases of the script. make bench runs all of them,
# unless CASES is given.
# SciPy 1.10's PROPACK warns at every product.
bench_python = { PYTHONPATH=$(BUILD)/python $(PYTHON) -B tools/bench/python.py $(REPEATS) $(PYTHON_CASES) \
	2>$(BUILD)/python.log || { tail $(BUILD)/python.log >&2; exit 1; }; }
bench-python: python
	@$(bench_python)
bench: python
AFTER_BENCH += $(if $(and $(PYTHON),$(filter file,$(origin CASES))),$(bench_python);)
endif

lint-quick: lint-python
lint-python:
	flake8 --max-line-length 100 src/python setup.py test/python tools/bench/*.py
	mypy --strict --ignore-missing-imports --cache-dir $(BUILD)/lint/mypy \
		src/python/ritzpack setup.py tools/bench/*.py

.PHONY: python bench-python lint-python
