# make bench: ritzpack beside ARPACK, SLEPc and Spectra, where those are installed.
#   CASES          NAME/PAIRS words; docs/performance.md describes the names
#   SIDE           both, ours or rival
#   PEERS          in place of each case's own: arpack, pardiso, spectra, slepc-mumps, slepc-hypre,
#                  slepc-jacobi, slepc-plain, slepc-toar, ciss; arpack-own and spectra-eigen, which have ritzpack's
#                  and Eigen's factors; arpack-exact and pardiso-exact, with the tolerance 0;
#                  and our own methods by name: ritzpack-lanczos,
#                  ritzpack-lobpcg, ritzpack-pase
#   MKLROOT        where MKL is; it adds the peer pardiso, which is ARPACK on those factors
#   REPEATS        how often the sides take turns; the medians are given
#   LIMIT          the seconds after which a peer is stopped, its set-up included
#   SCALE          multiplies the nodes along each axis: 0.3 makes a quick trial
#   OPTIONS        name=value words for ritzpack
#   RIVAL_OPTIONS  options for SLEPc, such as -eps_lobpcg_blocksize 20

CASES = small/6 bracket/10 bracket/50 plate/10 plate/200 brick/20 brick/100 big-brick/20 part/50 \
	sheet/20 channel/50 expansion/20 graphene/10 damped/30 damped/60 disc/100 disc/200 \
	grid/20 cube/20 window/20 slices/1000 slices/2000 \
	brick-lobpcg/20 $(OPERATOR_CASES)
OPERATOR_CASES = chain/1 chain/4 kernel/20 graph/4 stepper/6 loop/50 skyline/20
SIDE = both
SCALE = 1
REPEATS = 3

# Debian's SLEPc does not name MPI among the packages that it requires.
SLEPC_PACKAGES = slepc petsc mpi
SLEPC_LIBS := $(shell pkg-config --libs $(SLEPC_PACKAGES) 2>/dev/null)
SLEPC_FLAGS = -DOMPI_SKIP_MPICXX \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags-only-I $(SLEPC_PACKAGES)))
COMPLEX_SLEPC = PKG_CONFIG_PATH=/usr/lib/slepcdir/slepc-complex/lib/pkgconfig:/usr/lib/petscdir/petsc-complex/lib/pkgconfig \
	pkg-config $(SLEPC_PACKAGES)
CISS_LIBS := $(if $(wildcard /usr/lib/slepcdir/slepc-complex),$(shell $(COMPLEX_SLEPC) --libs))
CISS_FLAGS = -DOMPI_SKIP_MPICXX $(patsubst -I%,-isystem %,$(shell $(COMPLEX_SLEPC) --cflags-only-I))
SPECTRA_FLAGS := $(if $(wildcard /usr/include/Spectra), \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags eigen3 2>/dev/null)))

BENCH_SHARED = $(call objects,$(addprefix tools/bench/,problem.cpp row.cpp side.cpp models.cpp)) $(KIT)
BENCH_RIVALS = $(if $(ARPACK_LIBS),arpack) $(if $(SLEPC_LIBS),slepc) $(if $(CISS_LIBS),ciss) \
	$(if $(SPECTRA_FLAGS),spectra)
BENCH_SIDES = $(if $(filter rival,$(SIDE)),,ritzpack) $(if $(filter ours,$(SIDE)),,$(BENCH_RIVALS))

$(BUILD)/bench/ritzpack: $(call objects,tools/bench/ritzpack.cpp) $(BENCH_SHARED) $(SHARED)
	$(link_program)
$(BUILD)/bench/sweep $(BUILD)/bench/basis: $(BUILD)/bench/%: $(call objects,tools/bench/%.cpp) \
		$(filter-out %/side.cpp.o,$(BENCH_SHARED)) $(SHARED)
	$(link_program)
$(BUILD)/bench/arpack: $(call objects,tools/bench/arpack.cpp tools/bench/mumps.cpp) $(BENCH_SHARED) $(SHARED)
	$(link_program) $(ARPACK_LIBS)
# MKL comes first, and so is ARPACK's BLAS too. By its path, lest its folder's other libraries be taken.
MKL_LIBS = $(patsubst %,$(firstword $(wildcard $(MKLROOT)/lib/intel64 $(MKLROOT)/lib))/libmkl_%.so,gf_lp64 gnu_thread core)
$(BUILD)/bench/pardiso: $(call objects,tools/bench/arpack.cpp tools/bench/pardiso.cpp) $(BENCH_SHARED) $(SHARED)
	mkdir -p $(@D)/mkl && ln -sf $(dir $(firstword $(MKL_LIBS)))libmkl_* $(@D)/mkl
	$(LINK) -o $@ $(filter %.o %.a,$^) -Wl,--no-as-needed $(MKL_LIBS) -Wl,-rpath,'$(ORIGIN)/mkl' \
		$(USE_ALL) $(ARPACK_LIBS)
$(BUILD)/bench/slepc: $(call objects,tools/bench/slepc.cpp) $(BENCH_SHARED)
	mkdir -p $(@D) && $(LINK) -o $@ $^ $(SLEPC_LIBS)
$(call objects,tools/bench/slepc.cpp): PRIVATE = $(SLEPC_FLAGS)
$(BUILD)/bench/ciss: $(call objects,tools/bench/ciss.cpp) $(BENCH_SHARED)
	mkdir -p $(@D) && $(LINK) -o $@ $^ $(CISS_LIBS)
$(call objects,tools/bench/ciss.cpp): PRIVATE = $(CISS_FLAGS)
$(BUILD)/bench/spectra: $(call objects,tools/bench/spectra.cpp) $(BENCH_SHARED) $(SHARED)
	$(link_program)
# Spectra is all headers, so its vector code is chosen here.
SPECTRA_SIDES = tools/bench/spectra.cpp tools/bench/operators/spectra.cpp
$(call objects,$(SPECTRA_SIDES)): PRIVATE = $(SPECTRA_FLAGS) -O3 -march=native -w

# The hosts' own operators, compiled as their authors would.
OPERATORS = $(call objects,$(addprefix tools/bench/operators/,data.cpp mechanics.cpp quantum.cpp))
$(OPERATORS): PRIVATE = -O3 -march=native
$(BUILD)/bench/operators/%: $(call objects,tools/bench/operators/%.cpp) $(OPERATORS) \
		$(call objects,tools/bench/operators/side.cpp tools/bench/row.cpp) $(BUILD)/lib/libritzpack.$(SO)
	mkdir -p $(@D) && $(LINK) -o $@ $(filter %.o,$^) $(USE) -Wl,-rpath,'$(ORIGIN)/../../lib' \
		-lritzpack $(if $(filter arpack,$*),$(ARPACK_LIBS)) $(LAPACK_LIBS)

KERNELS = $(call objects,tools/bench/kernels.cpp src/vectors/tall.cpp tools/bench/problem.cpp \
	tools/bench/models.cpp) $(KIT) $(SHARED)
$(BUILD)/bench/kernels: $(call objects,src/vectors/tiles.cpp) $(KERNELS)
	$(link_program)
$(BUILD)/bench/kernels-avx2: $(BUILD)/obj/src/vectors/tiles-avx2.o $(KERNELS)
	$(link_program)
$(BUILD)/obj/src/vectors/tiles-avx2.o: src/vectors/tiles.cpp config.mk
	$(compile_cxx) -DRITZ_WITHOUT_AVX512 -c $< -o $@
$(call objects,tools/bench/kernels.cpp): PRIVATE = -Isrc

ifeq ($(SLEPC_LIBS),)
$(BUILD)/lint/tools/bench/slepc.cpp.ok:
	@echo 'tools/bench/slepc.cpp is not analysed, because SLEPc is not installed'
else
$(BUILD)/lint/tools/bench/slepc.cpp.ok: LINT_CXX += $(SLEPC_FLAGS)
endif
ifeq ($(CISS_LIBS),)
$(BUILD)/lint/tools/bench/ciss.cpp.ok:
	@echo "tools/bench/ciss.cpp is not analysed, because SLEPc's complex build is not installed"
else
$(BUILD)/lint/tools/bench/ciss.cpp.ok: LINT_CXX += $(CISS_FLAGS)
endif
ifeq ($(strip $(SPECTRA_FLAGS)),)
$(SPECTRA_SIDES:%=$(BUILD)/lint/%.ok):
	@echo '$(@:$(BUILD)/lint/%.ok=%) is not analysed, because Spectra is not installed'
else
$(SPECTRA_SIDES:%=$(BUILD)/lint/%.ok): LINT_CXX += $(SPECTRA_FLAGS)
endif

bench: $(BENCH_SIDES:%=$(BUILD)/bench/%) $(BUILD)/examples/expansion \
		$(if $(and $(MKLROOT),$(filter arpack,$(BENCH_SIDES))),$(BUILD)/bench/pardiso) \
		$(patsubst %,$(BUILD)/bench/operators/%,$(filter-out slepc ciss,$(BENCH_SIDES)))
	@SIDE='$(SIDE)' PEERS='$(PEERS)' LIMIT='$(LIMIT)' REPEATS='$(REPEATS)' SCALE='$(SCALE)' OPTIONS='$(OPTIONS)' \
		RIVAL_OPTIONS='$(RIVAL_OPTIONS)' tools/bench/run $(BUILD)/bench $(CASES)
	@set -e; $(AFTER_BENCH)

bench-kernels: $(BUILD)/bench/kernels $(BUILD)/bench/kernels-avx2
	@$< | tee $<.txt
	@if grep -q AVX-512 $<.txt; then $<-avx2; fi

SWEEPS = plate/10 brick/20 bracket/10 sheet/20
bench-sweeps: $(BUILD)/bench/sweep
	@for name in $(SWEEPS); do $< $$name $(SCALE) || exit; done

# Each scale leaves about a tenth of the unknowns.
GROWTH = plate/10:0.316 plate/200:0.316 sheet/20:0.316 channel/50:0.316 graphene/10:0.316 \
	expansion/20:0.33 brick/20:0.46 brick/100:0.46 big-brick/20:0.46 bracket/10:0.44 bracket/50:0.44 \
	part/50:0.3
$(BUILD)/bench/operations: $(call objects,tools/bench/operations.cpp tools/bench/ritzpack.cpp) \
		$(filter-out %/side.cpp.o,$(BENCH_SHARED)) $(SPARSE) $(SHARED)
	$(link_program) $(METIS_LIBS) $(MUMPS_LIBS) $(ZLIB_LIBS) $(DL_LIBS)
$(call objects,tools/bench/operations.cpp): PRIVATE = -Isrc
bench-growth: $(BUILD)/bench/operations $(BUILD)/examples/expansion
	@REPEATS='$(REPEATS)' tools/bench/growth $< $(GROWTH)

bench-basis: $(BUILD)/bench/basis
	@for form in polynomial linearised; do $< damped/30 $(SCALE) $$form || exit; done

.PHONY: bench bench-basis bench-growth bench-kernels bench-sweeps
