# make bench-mpi: lobpcg with hypre on one process and on several, and lanczos beside SLEPc and
# PARPACK. `make bench` ends with it, unless CASES is given. SIDE, SCALE and REPEATS are as there.
# make bench-sums: the sums and bytes in a step of each method.

PROCESSES = 2

ifneq ($(HAVE_MPI),)
MPI_BENCH = $(BUILD)/bench/mpi
MPI_PROBLEM = $(call objects,$(addprefix tools/bench/,mpi/part.cpp problem.cpp models.cpp)) $(KIT)
MPI_SIDE = $(call objects,tools/bench/mpi/side.cpp) $(MPI_PROBLEM)
MPI_RIVALS = $(if $(SLEPC_LIBS),slepc) $(if $(PARPACK_LIBS),parpack)
MPI_SIDES = $(addprefix $(MPI_BENCH)/,ritzpack $(if $(filter ours,$(SIDE)),,$(MPI_RIVALS)))

$(MPI_BENCH)/ritzpack: $(call objects,tools/bench/mpi/ritzpack.cpp) $(MPI_SIDE) $(MPI_SHARED)
	$(link_with_mpi)
$(MPI_BENCH)/parpack: $(call objects,tools/bench/mpi/parpack.cpp) $(MPI_SIDE) $(MPI_SHARED)
	$(link_with_mpi) $(PARPACK_LIBS)
$(MPI_BENCH)/slepc: $(call objects,tools/bench/mpi/slepc.cpp) $(MPI_SIDE)
	mkdir -p $(@D) && $(LINK) -o $@ $^ $(SLEPC_LIBS)
$(call objects,tools/bench/mpi/slepc.cpp): private PRIVATE = $(SLEPC_FLAGS)
$(MPI_BENCH)/sums: $(call objects,tools/bench/mpi/sums.cpp) $(MPI_PROBLEM) $(MPI_SHARED)
	$(link_with_mpi)

$(BUILD)/lint/tools/bench/mpi/slepc.cpp.ok: LINT_CXX += $(SLEPC_FLAGS)
$(patsubst %,$(BUILD)/lint/tools/bench/mpi/%.cpp.ok,$(filter-out $(MPI_RIVALS),slepc parpack)):
	@echo '$(basename $(@F)) is not analysed, because that peer is not installed'

run_mpi_bench = SIDE='$(SIDE)' SCALE='$(SCALE)' PROCESSES='$(PROCESSES)' REPEATS='$(REPEATS)' \
	tools/bench/mpi/run $(MPI_BENCH)
bench-mpi: $(MPI_SIDES)
	@$(run_mpi_bench)
bench-sums: $(MPI_BENCH)/sums
	@tools/mpirun-here 3600 $(PROCESSES) $<

# In the recipe of `bench`, so that `make -j` does not time two things at once.
ifeq ($(origin CASES),file)
bench: $(MPI_SIDES)
AFTER_BENCH += $(run_mpi_bench);
endif

.PHONY: bench-mpi bench-sums
endif
