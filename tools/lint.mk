# make lint: layout, clang-tidy, shellcheck, the order of the layers, and warnings as errors.
# Each file leaves a stamp, so `make -j lint` runs side by side and repeats only what changed.

CODE = $(foreach pattern,*.c *.cpp,$(call find,src tools examples test,$(pattern)))
HEADERS = $(foreach pattern,*.h *.hpp,$(call find,include src tools examples test,$(pattern)))
FORTRAN = $(sort $(wildcard include/*.F90)) $(call find,examples,*.f90) $(call find,examples,*.f)
SHELL_SCRIPTS = $(shell grep -rlE '^.!.*\b(ba)?sh$$' .ci tools test examples)
LINT_CXX = -std=c++20 -fopenmp -Isrc -Itest -Iexamples $(ALL_CPPFLAGS)
LINT_C = -std=c99 -pedantic $(ALL_CPPFLAGS)

lint: lint-quick $(CODE:%=$(BUILD)/lint/%.ok)

lint-quick:
	clang-format --dry-run --Werror $(CODE) $(HEADERS)
	shellcheck -x $(SHELL_SCRIPTS)
	tools/check-layers $(CORE_LAYERS) sparse
	@mkdir -p $(BUILD)/lint
	$(FC) -fsyntax-only -fimplicit-none -J$(BUILD)/lint $(FORTRAN_FLAGS) -Werror $(FORTRAN)

$(BUILD)/lint/%.cpp.ok: %.cpp .clang-tidy $(HEADERS)
	$(if $(filter test/%,$<),,$(CXX) -fsyntax-only $(LINT_CXX) $(WARNINGS) -Werror $<)
	clang-tidy --quiet $< -- $(LINT_CXX)
	@mkdir -p $(@D) && touch $@
$(BUILD)/lint/%.c.ok: %.c .clang-tidy $(HEADERS)
	$(if $(filter test/%,$<),,$(CC) -fsyntax-only $(LINT_C) $(WARNINGS) -Werror $<)
	clang-tidy --quiet $< -- $(LINT_C)
	@mkdir -p $(@D) && touch $@

format:
	clang-format -i $(CODE) $(HEADERS)

.PHONY: lint lint-quick format
