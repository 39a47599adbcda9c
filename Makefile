# Targets: all, check, check-sanitize, check-threads, check-large, check-stacks, lint, format,
# bindings, python, fuzz, bench, install, uninstall, dist, clean.
# Sources are found by folder, so a new file needs no line here.

all:

ifneq ($(MAKECMDGOALS),clean)
include config.mk
endif

config.mk: configure configure.ac tools/config.mk.in
	eval ./configure "$$([ ! -x config.status ] || ./config.status --config)"

BUILD = build
ABI = 0
# Shared libraries in ELF, as on Linux and the BSDs, or else in macOS's format.
ifeq ($(FORMAT),mach-o)
SO = dylib
versioned = $(1).dylib
ORIGIN = @loader_path
shared_flags = -dynamiclib -Wl,-install_name,@rpath/$(@F)
ONLY_NEEDED = -Wl,-dead_strip_dylibs
else
SO = so
versioned = so.$(1)
ORIGIN = $$ORIGIN
shared_flags = -shared -Wl,-soname,$(@F) -Wl,--version-script,$(1)
ONLY_NEEDED = -Wl,--as-needed
endif
SO_ABI = $(call versioned,$(ABI))
WARNINGS = -Wall -Wextra -Wconversion
# Flags for every compiler and the linker; check-sanitize uses it.
INSTRUMENT =

READERS = $(MATIO_FILE:%=-DRITZ_MATIO='"%"') $(LIBZIP_FILE:%=-DRITZ_LIBZIP='"%"')
ALL_CPPFLAGS = $(READERS) -Iinclude -DRITZ_VERSION='"$(VERSION)"' -DRITZ_LAPACK_BITS=$(LAPACK_BITS) \
	$(if $(INSTRUMENT),,-DNDEBUG) $(CPPFLAGS)
ALL_CFLAGS = -std=c99 $(WARNINGS) $(CFLAGS) $(INSTRUMENT)
# Clang would warn of each loop over complex numbers that it cannot vectorise, and of g++'s flags.
ALL_CXXFLAGS = -std=c++20 $(OPENMP_CXXFLAGS) -ffp-contract=fast $(WARNINGS) -Wno-pass-failed \
	-Wno-unknown-warning-option $(CXXFLAGS) $(INSTRUMENT)
# No program uses every constant of ritzpack.inc.
FORTRAN_FLAGS = -Iinclude $(MUMPS_FCFLAGS) $(WARNINGS) -Wno-unused-parameter
ALL_FCFLAGS = -J$(BUILD)/include $(FORTRAN_FLAGS) $(FCFLAGS) $(INSTRUMENT)
LINK = $(CXX) $(OPENMP_LDFLAGS) $(INSTRUMENT) $(LDFLAGS)
# Programs find the libraries beside them, in the build tree and once installed.
USE = -L$(BUILD)/lib -Wl,-rpath,'$(ORIGIN)/../lib' -Wl,-rpath,'$(ORIGIN)' $(ONLY_NEEDED)
USE_ALL = $(USE) $(if $(HAVE_SPARSE),-lritzpack_sparse) -lritzpack

find = $(sort $(shell find $(1) -name '$(2)' 2>/dev/null))
objects = $(patsubst %,$(BUILD)/obj/%.o,$(1))

# ---- Libraries and the command ----

# The kernels do the arithmetic, and the logic only steers them, so the logic is optimised less. Most
# folders are compiled as one unit, whose files share their templates' instances.
KERNEL_LAYERS = platform dense vectors
LOGIC_LAYERS = machine parallel problem basis linear transform methods methods/pase certify drivers api
LOGIC_OPTIMISATION = $(if $(filter -O2 -O3,$(lastword $(filter -O%,$(CXXFLAGS) $(INSTRUMENT)))),-O1)
CORE_LAYERS = $(KERNEL_LAYERS) $(LOGIC_LAYERS)
CORE = $(call objects,$(wildcard $(KERNEL_LAYERS:%=src/%/*.cpp)) $(LOGIC_LAYERS:%=src/%/joined))
# The libraries and commands for several processes have their own in place of these files.
APART = src/sparse/host/platform.cpp tools/ritz/processes.cpp tools/ritz/memory_limit.cpp
# The slowest to compile go first, so that no core waits for them at the end.
SLOWEST = src/sparse/precondition/ src/sparse/matrix/csr/
SPARSE_FOLDERS = $(SLOWEST) $(filter-out $(SLOWEST),$(sort $(dir $(call find,src/sparse,*.cpp))))
SPARSE = $(call objects,$(SPARSE_FOLDERS:=joined) src/sparse/host/platform.cpp)
COMMAND = $(call objects,tools/ritz/joined $(filter tools/%,$(APART)))
# These run only between searches, and so are optimised least. g++ then warns falsely of bounds.
COLD = $(addprefix src/,methods/pase certify drivers api sparse/host/api)
COLD_OPTIMISATION = $(if $(LOGIC_OPTIMISATION),-Og -Wno-array-bounds)
LOGIC = $(LOGIC_LAYERS:%=src/%) $(addprefix src/sparse/,direct direct/mumps host host/api host/constraint)
MODULES = $(if $(FC),$(call objects,include/ritzpack.F90 $(if $(HAVE_SPARSE),include/ritzpack_sparse.F90)))
NAMES = ritzpack $(if $(HAVE_SPARSE),ritzpack_sparse)
SHARED = $(NAMES:%=$(BUILD)/lib/lib%.$(SO))
STATIC = $(BUILD)/lib/libritzpack.a $(if $(MODULES),$(BUILD)/lib/libritzpack_fortran.a)
TOOL = $(if $(HAVE_TOOL),$(BUILD)/bin/ritz)

all: $(SHARED) $(STATIC) $(TOOL)

$(BUILD)/obj/src/%: PRIVATE = -Isrc -fPIC -fvisibility=hidden -fvisibility-inlines-hidden
$(BUILD)/obj/test/%: PRIVATE = -Isrc -Itest -Iexamples -Wno-conversion -O1
# The command only parses options and formats results. Fortified calls would need optimisation.
$(BUILD)/obj/tools/ritz/%: PRIVATE = -O0 -U_FORTIFY_SOURCE
$(BUILD)/obj/tools/bench/%: PRIVATE = -Iexamples

# A precompiled header serves one set of flags, so each top folder has its own.
compile_cxx = mkdir -p $(@D) && $(CXX) $(ALL_CPPFLAGS) $(ALL_CXXFLAGS) $(PRIVATE) -MMD -MP
$(BUILD)/obj/%/standard.hpp.gch: tools/standard.hpp config.mk
	$(compile_cxx) -x c++-header -c $< -o $@
define cxx_rule
$$(BUILD)/obj/$(1)/%.cpp.o: $(1)/%.cpp config.mk | $$(BUILD)/obj/$(1)/standard.hpp.gch
	$$(compile_cxx) -I$$(BUILD)/obj/$(1) -Itools -include standard.hpp -c $$< -o $$@
endef
$(foreach top,src test tools examples,$(eval $(call cxx_rule,$(top))))
# The folder itself is a prerequisite, since it changes when a file comes or goes.
define joined_rule
$$(BUILD)/obj/$(1)/%/joined.o: $(1)/%/. config.mk | $(2)
	mkdir -p $$(@D) && printf '#undef RITZ_INSTANTIATE\n#undef INSTANTIATE\n#include "%s"\n' \
		$$(filter-out $$(APART),$$(sort $$(wildcard $(1)/$$*/*.cpp))) >$$(@:.o=.cpp)
	$$(compile_cxx) $$(if $$(filter $(1)/$$*,$$(LOGIC)),$$(LOGIC_OPTIMISATION)) \
		$$(if $$(filter $(1)/$$*,$$(COLD)),$$(COLD_OPTIMISATION)) -Wno-subobject-linkage \
		-iquote . $(if $(2),-I$$(BUILD)/obj/$(1)) -Itools -include standard.hpp -c $$(@:.o=.cpp) -o $$@
endef
$(eval $(call joined_rule,src,$(BUILD)/obj/src/standard.hpp.gch))
# Were the command to wait for a precompiled header, make would leave it to the very end.
$(eval $(call joined_rule,tools,))
$(BUILD)/obj/%.c.o: %.c config.mk
	@mkdir -p $(@D)
	$(CC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -MMD -MP -c $< -o $@
compile_fortran = mkdir -p $(@D) $(BUILD)/include && $(FC) $(ALL_FCFLAGS) -c $< -o $@
$(BUILD)/obj/%.F90.o: %.F90 $(wildcard include/*.inc include/modules/*) config.mk
	$(compile_fortran) -std=f2003 -fPIC -frecursive $(if $(filter test/%,$<),-O0 -Wno-conversion)
$(BUILD)/obj/%.f90.o: %.f90 $(MODULES)
	$(compile_fortran) -std=f2003
$(BUILD)/obj/%.f.o: %.f include/ritzpack.inc config.mk
	$(compile_fortran)
$(call objects,$(wildcard test/fortran/*.F90)): $(MODULES) $(wildcard test/fortran/*.inc)
$(call objects,include/ritzpack_sparse.F90): $(call objects,include/ritzpack.F90)

link_shared = mkdir -p $(@D) && $(LINK) $(call shared_flags,src/api/exports.map) \
	-o $@ $(filter %.o,$^)
$(BUILD)/lib/libritzpack.$(SO_ABI): $(CORE) src/api/exports.map
	$(link_shared) $(LAPACK_LIBS)
$(BUILD)/lib/libritzpack_sparse.$(SO_ABI): $(SPARSE) $(BUILD)/lib/libritzpack.$(SO)
	$(link_shared) $(USE) -lritzpack $(METIS_LIBS) $(MUMPS_LIBS) $(ZLIB_LIBS) $(DL_LIBS) $(LAPACK_LIBS)
$(BUILD)/lib/%.$(SO): $(BUILD)/lib/%.$(SO_ABI)
	ln -sf $(<F) $@
$(BUILD)/lib/libritzpack.a: $(CORE)
$(BUILD)/lib/libritzpack_fortran.a: $(MODULES)
$(BUILD)/lib/%.a:
	mkdir -p $(@D) && rm -f $@ && $(AR) rcs $@ $^

link_program = mkdir -p $(@D) && $(LINK) -o $@ $(filter %.o %.a,$^) $(USE_ALL) $(LAPACK_LIBS)
$(BUILD)/bin/ritz: $(COMMAND) $(SHARED)
	$(link_program) $(UNUSUAL_LIBDIR:%=-Wl,-rpath,%)

# ---- Examples: one program for each file in examples/ ----

EXAMPLE_SOURCES = $(wildcard examples/*.c examples/*.cpp $(if $(FC),examples/*.f90 examples/*.f))
EXAMPLES = $(patsubst %,$(BUILD)/%,$(basename $(EXAMPLE_SOURCES)))
KIT = $(BUILD)/lib/libkit.a
$(KIT): $(call objects,$(call find,examples/kit,*.cpp))

$(BUILD)/examples/%: $(BUILD)/obj/examples/%.c.o $(SHARED)
	$(link_program) $(MUMPS_LIBS)
$(BUILD)/examples/%: $(BUILD)/obj/examples/%.cpp.o $(KIT) $(SHARED)
	$(link_program)
$(BUILD)/examples/0%: $(BUILD)/obj/examples/0%.cpp.o $(SHARED)
	$(link_program) $(MUMPS_LIBS)
link_fortran = mkdir -p $(@D) && $(FC) $(INSTRUMENT) $(LDFLAGS) -o $@ $(filter %.o %.a,$^) \
	$(USE_ALL) $(MUMPS_LIBS) $(LAPACK_LIBS)
$(BUILD)/examples/%: $(BUILD)/obj/examples/%.f90.o $(BUILD)/lib/libritzpack_fortran.a $(SHARED)
	$(link_fortran)
$(BUILD)/examples/%: $(BUILD)/obj/examples/%.f.o $(SHARED)
	$(link_fortran)
examples: $(EXAMPLES)

# ---- Tests: a CUnit program for each folder, a program for each Fortran file, and scripts ----

SUPPORT = $(call objects,$(wildcard test/support/*.cpp))
$(BUILD)/test/core $(BUILD)/test/sparse: $(call objects,test/support/allocator/allocator.cpp)
$(BUILD)/test/core: $(call objects,$(wildcard test/core/*.cpp)) $(SUPPORT) $(BUILD)/lib/libritzpack.a
	mkdir -p $(@D) && $(LINK) -o $@ $^ $(CUNIT_LIBS) $(LAPACK_LIBS)
$(BUILD)/test/sparse: $(call objects,$(wildcard test/sparse/*.cpp)) $(SUPPORT) $(SHARED)
	$(link_program) $(CUNIT_LIBS) $(ZLIB_LIBS)
$(BUILD)/test/kit: $(call objects,$(wildcard test/kit/*.cpp)) $(SUPPORT) $(KIT)
	mkdir -p $(@D) && $(LINK) -o $@ $^ $(CUNIT_LIBS)
$(BUILD)/test/%: $(BUILD)/obj/test/fortran/%.F90.o $(BUILD)/lib/libritzpack_fortran.a $(SHARED)
	$(link_fortran)

FORTRAN_TESTS = $(if $(FC),$(basename $(notdir $(wildcard test/fortran/*.F90))))
TESTS = $(addprefix $(BUILD)/test/,core $(if $(HAVE_SPARSE),sparse kit $(FORTRAN_TESTS), \
	$(filter %_solver,$(FORTRAN_TESTS))))
SCRIPTS = $(if $(HAVE_TOOL),$(wildcard test/scripts/*.sh))
CHECKS = $(TESTS) $(if $(HAVE_SPARSE),$(EXAMPLES),$(filter $(BUILD)/examples/01%,$(EXAMPLES)))

check: all $(CHECKS)
	test/run $(BUILD) $(CHECKS) $(SCRIPTS)

SANITIZE = -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all
# One test asks for more memory than exists, and expects to be refused.
check-sanitize:
	ASAN_OPTIONS=allocator_may_return_null=1 $(MAKE) BUILD=$(BUILD)/sanitize INSTRUMENT='$(SANITIZE)' check-programs
check-programs: $(TESTS)
	test/run $(BUILD) $(TESTS)

# ThreadSanitizer cannot see OpenMP's barriers, so each handle has one thread. Nor can it see the
# spin lock on OpenBLAS's buffers.
check-threads:
	OMP_NUM_THREADS=1 TSAN_OPTIONS=ignore_noninstrumented_modules=1 \
		$(MAKE) BUILD=$(BUILD)/threads INSTRUMENT='-O1 -g1 -fsanitize=thread' check-handles
check-handles: $(filter %/core %/sparse,$(TESTS))
	for program in $^; do $$program in_eight_threads || exit; done

$(BUILD)/test/large: $(call objects,test/large/entries.c) $(SHARED)
	$(link_program)
check-large: $(BUILD)/test/large
	test/run $(BUILD) $<

STACKS = conda libcxx blas64 mkl parpack arm64 mingw
check-stacks: all $(TESTS) $(BUILD)/examples/01_matrix_free_c
	tools/stacks $(BUILD)/stacks $(STACKS)

-include tools/bindings/bindings.mk
include tools/mpi.mk tools/lint.mk tools/install.mk tools/fuzz/fuzz.mk src/arpack/arpack.mk
include src/python/python.mk
-include tools/bench/bench.mk tools/bench/files.mk tools/bench/multilevel.mk tools/bench/drop-in.mk examples/examples.mk
-include tools/bench/mpi/bench.mk

clean:
	rm -rf $(BUILD)

.PHONY: all examples check check-sanitize check-programs check-threads check-handles check-large \
	check-stacks clean
.SECONDARY:
.DELETE_ON_ERROR:
.SUFFIXES:
-include $(call find,$(BUILD)/obj,*.d)
