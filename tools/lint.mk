# make lint: layout, clang-tidy, shellcheck, the order of the layers, and warnings as errors.
# Each folder or program leaves a stamp, so `make -j lint` runs side by side and repeats only what
# changed. `make build/lint/FILE.ok` checks one file, and `build/lint/FOLDER/all.cpp.ok` a folder.
# A folder that needs more flags adds them so: `$(BUILD)/lint/FOLDER/%: LINT_CXX += FLAGS`.

CODE = $(foreach pattern,*.c *.cpp,$(call find,src tools examples test,$(pattern)))
HEADERS = $(foreach pattern,*.h *.hpp,$(call find,include src tools examples test,$(pattern)))
FORTRAN = $(addprefix include/ritzpack,.F90 _sparse.F90 _mpi.F90) \
	$(filter-out $(NOT_ANALYSED),$(call find,examples src,*.f90) $(call find,examples,*.f))
SHELL_SCRIPTS = $(shell grep -rlE '^.!.*\b(ba)?sh$$' .ci tools test examples) \
	$(if $(wildcard .git),configure)
LINT_CXX = -std=c++20 -fopenmp -Isrc -Itest -Iexamples $(ALL_CPPFLAGS)
LINT_C = -std=c99 -pedantic $(ALL_CPPFLAGS)

# The sources that are analysed a folder at a time: all the parts of libraries and large programs.
PROGRAMS := $(shell grep -l '^int main' $(CODE))
JOINED := $(filter-out $(PROGRAMS) %.c,$(filter src/% test/% tools/ritz/% examples/kit/%,$(CODE)))
ANALYSED = $(filter-out $(NOT_ANALYSED),$(CODE))
FOLDER_STAMPS = $(patsubst %,$(BUILD)/lint/%all.cpp.ok,$(sort $(dir $(filter $(JOINED),$(ANALYSED)))))

# Every folder of src/ that holds sources, at any depth. Each includes only those before it.
SPARSE_LAYERS = matrix/base matrix/csr matrix matrix/elements io/arrays io/files \
	direct/system direct/frontal direct/mumps direct precondition host/constraint host host/api
LAYERS = $(CORE_LAYERS) $(SPARSE_LAYERS:%=sparse/%) mpi arpack=platform,dense,vectors

lint: lint-quick $(FOLDER_STAMPS) $(patsubst %,$(BUILD)/lint/%.ok,$(filter-out $(JOINED),$(ANALYSED)))

lint-quick:
	clang-format --dry-run --Werror $(CODE) $(HEADERS)
	@# g++ 12 destroys a task twice if ?: chooses it within the operand of co_await.
	! grep -rn 'co_await (' src
	shellcheck -x $(SHELL_SCRIPTS)
	tools/check-layers $(LAYERS)
	@# In the core, only vectors/ sees the entries of long vectors, and only certify/ makes a claim.
	! grep -rnE '"vectors/(entries|tall|tiles).hpp"' $(filter-out %/vectors,$(CORE_LAYERS:%=src/%))
	! grep -rnE 'RITZ_(PROVED|CHECKED)' $(filter-out %/certify,$(CORE_LAYERS:%=src/%))
	@mkdir -p $(BUILD)/lint
	$(FC) -fsyntax-only -fimplicit-none -J$(BUILD)/lint $(FORTRAN_FLAGS) -Werror $(FORTRAN)

lint_sources = COMPILE='$(CXX) $(if $(filter test/%,$<),-w,$(WARNINGS) -Werror)' \
	FLAGS='$(subst ',,$(LINT_CXX))' tools/lint-sources $(filter %.cpp,$^) && mkdir -p $(@D) && touch $@

.SECONDEXPANSION:
$(BUILD)/lint/%/all.cpp.ok: $$(filter $$(JOINED),$$(wildcard $$*/*.cpp)) .clang-tidy $(HEADERS)
	$(lint_sources)
$(BUILD)/lint/%.cpp.ok: %.cpp .clang-tidy $(HEADERS)
	$(lint_sources)
$(BUILD)/lint/%.c.ok: %.c .clang-tidy $(HEADERS)
	$(if $(filter test/%,$<),,$(CC) -fsyntax-only $(LINT_C) $(WARNINGS) -Werror $<)
	clang-tidy --quiet $< -- $(LINT_C)
	@mkdir -p $(@D) && touch $@

format:
	clang-format -i $(CODE) $(HEADERS)

.PHONY: lint lint-quick format
