# libritzpack_mpi, ritz-mpi, and their tutorials and tests. tools/bench/mpi has their benchmarks.

MPI_FOLDERS = src/mpi tools/ritz-mpi tools/bench/mpi examples/mpi test/mpi

ifeq ($(HAVE_MPI),)
NOT_ANALYSED += $(MPI_FOLDERS:=/%)
else
MPI_HEADERS = -DOMPI_SKIP_MPICXX -DMPICH_SKIP_MPICXX $(patsubst -I%,-isystem %,$(MPI_CPPFLAGS))
$(MPI_FOLDERS:%=$(BUILD)/obj/%/%): private ALL_CPPFLAGS += $(MPI_HEADERS)
$(MPI_FOLDERS:%=$(BUILD)/lint/%/%): ALL_CPPFLAGS += $(MPI_HEADERS)
FORTRAN_FLAGS += $(MPI_FCFLAGS)
NOT_ANALYSED += $(if $(MPI_FCFLAGS),,examples/mpi/%.f90)

MPI_SHARED = $(BUILD)/lib/libritzpack_mpi.$(SO)
MPI_TOOL = $(if $(HAVE_TOOL),$(BUILD)/bin/ritz-mpi)
all: $(MPI_SHARED) $(MPI_TOOL)

# METIS comes first, since hypre brings along Scotch's functions of the same names.
$(MPI_SHARED:.$(SO)=.$(SO_ABI)): $(filter-out %/platform.cpp.o,$(SPARSE)) \
		$(call objects,$(wildcard src/mpi/*.cpp)) $(BUILD)/lib/libritzpack.$(SO)
	$(link_shared) $(USE) -lritzpack $(METIS_LIBS) $(PARALLEL_MUMPS_LIBS) $(HYPRE_LIBS) \
		$(MPI_LIBS) $(ZLIB_LIBS) $(DL_LIBS) $(LAPACK_LIBS)

MPI_MODULE = $(if $(FC),$(call objects,include/ritzpack_mpi.F90))
$(MPI_MODULE): $(MODULES)
$(BUILD)/lib/libritzpack_fortran.a: $(MPI_MODULE)

link_with_mpi = mkdir -p $(@D) && $(LINK) -o $@ $(filter %.o %.a,$^) $(USE) \
	-Wl,-rpath,'$(ORIGIN)/../../lib' -lritzpack_mpi -lritzpack $(MPI_LIBS)

$(BUILD)/bin/ritz-mpi: $(filter-out %/processes.cpp.o,$(COMMAND)) \
		$(call objects,$(wildcard tools/ritz-mpi/*.cpp)) $(MPI_SHARED)
	$(link_with_mpi) $(UNUSUAL_LIBDIR:%=-Wl,-rpath,%)

MPI_C_TUTORIALS = $(patsubst %.c,$(BUILD)/%,$(wildcard examples/mpi/*.c))
MPI_FORTRAN = $(and $(FC),$(MPI_FCLIBS),$(MPI_FCFLAGS))
MPI_FORTRAN_TUTORIALS = $(if $(MPI_FORTRAN),$(patsubst %.f90,$(BUILD)/%,$(wildcard examples/mpi/*.f90)))
$(MPI_C_TUTORIALS): $(BUILD)/%: $(BUILD)/obj/%.c.o $(MPI_SHARED)
	$(link_with_mpi)
$(MPI_FORTRAN_TUTORIALS): $(BUILD)/%: $(BUILD)/obj/%.f90.o $(BUILD)/lib/libritzpack_fortran.a $(MPI_SHARED)
	$(link_with_mpi) $(MPI_FCLIBS) -lgfortran
$(MPI_FORTRAN_TUTORIALS:$(BUILD)/%=$(BUILD)/obj/%.f90.o): $(MPI_MODULE)
examples: $(MPI_C_TUTORIALS) $(MPI_FORTRAN_TUTORIALS)

$(BUILD)/test/mpi: $(call objects,$(wildcard test/mpi/*.cpp) test/sparse/models.cpp \
		test/support/allocator/allocator.cpp) $(SUPPORT) $(MPI_SHARED)
	$(link_with_mpi) $(CUNIT_LIBS) $(LAPACK_LIBS)

$(BUILD)/test/mpi_module: $(call objects,test/mpi/module.f90) $(BUILD)/lib/libritzpack_fortran.a $(MPI_SHARED)
	$(link_with_mpi) $(MPI_FCLIBS) -lgfortran
$(call objects,test/mpi/module.f90): $(MPI_MODULE)

MPI_CHECKED = $(BUILD)/test/mpi $(MPI_TOOL) $(MPI_C_TUTORIALS) $(MPI_FORTRAN_TUTORIALS) \
	$(if $(MPI_FORTRAN),$(BUILD)/test/mpi_module)
MPI_SCRIPTS = $(if $(MPIEXEC),$(filter-out $(if $(HAVE_TOOL),,%/command.sh),$(wildcard test/mpi/*.sh)))
SCRIPTS += $(MPI_SCRIPTS)
check: $(MPI_CHECKED)
check-mpi: $(MPI_CHECKED) $(TOOL)
	test/run $(BUILD) $(MPI_SCRIPTS)

.PHONY: check-mpi
endif
