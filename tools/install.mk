# make install, uninstall and dist. DESTDIR stages an installation.

# Fortran has a folder of its own, because gfortran does not search /usr/include, and pkg-config
# drops the flag that would name it.
fortrandir = $(includedir)/ritzpack
cmakedir = $(libdir)/cmake/ritzpack
pkgconfigdir = $(libdir)/pkgconfig
# The ritz command finds ../lib by itself; any other place has to be linked into it.
UNUSUAL_LIBDIR = $(filter-out $(abspath $(bindir)/../lib) /usr/lib%,$(abspath $(libdir)))

PUBLIC = $(wildcard include/*.h include/*.hpp)
MANUAL = $(call find,docs tools,*.1)
ALL_NAMES = $(foreach name,ritzpack ritzpack_sparse ritzpack_mpi,$(name) $(name)_fortran)

# put(folder, files[, mode])
put = install -d '$(DESTDIR)$(1)' && install -m $(or $(3),644) $(2) '$(DESTDIR)$(1)'
# remove(folder, files); a name may be a pattern
remove = rm -f $(addprefix '$(DESTDIR)$(1)'/,$(notdir $(2)))
# pkg_config(name, description, library, packages that it requires, flags for a static link)
pkg_config = printf '%s\n' 'prefix=$(prefix)' \
	'libdir=$(patsubst $(prefix)/%,$${prefix}/%,$(libdir))' \
	'includedir=$(patsubst $(prefix)/%,$${prefix}/%,$(includedir))' '' \
	'Name: $(1)' 'Description: $(2)' 'Version: $(VERSION)' 'Requires: $(4)' \
	'Cflags: -I$${includedir} -I$${includedir}/ritzpack' 'Libs: -L$${libdir} -l$(3)' \
	'Libs.private: $(5)' >'$(DESTDIR)$(pkgconfigdir)/$(1).pc' && \
	chmod 644 '$(DESTDIR)$(pkgconfigdir)/$(1).pc'
# cmake_file(name)
cmake_file = sed -e 's|@VERSION@|$(VERSION)|' -e 's|@SO_ABI@|$(SO_ABI)|' -e 's|@libdir@|$(libdir)|' \
	-e 's|@includedir@|$(includedir)|' tools/package/$(1).in >'$(DESTDIR)$(cmakedir)/$(1)' && \
	chmod 644 '$(DESTDIR)$(cmakedir)/$(1)'

install: all
	$(call put,$(includedir),$(filter-out $(if $(HAVE_SPARSE),,%_sparse.h) %_mpi.h,$(PUBLIC)))
	$(call put,$(fortrandir),include/*.inc include/*.F90)
	$(call put,$(fortrandir)/modules,include/modules/*.inc)
	$(call put,$(libdir),$(STATIC) $(SHARED:.$(SO)=.$(SO_ABI)))
	for name in $(NAMES); do ln -sf lib$$name.$(SO_ABI) '$(DESTDIR)$(libdir)'/lib$$name.$(SO); done
	install -d '$(DESTDIR)$(pkgconfigdir)' '$(DESTDIR)$(cmakedir)'
	$(call cmake_file,ritzpack-config.cmake)
	$(call cmake_file,ritzpack-config-version.cmake)
	$(call pkg_config,ritzpack,Large eigenproblems by reverse communication,ritzpack,,$(LAPACK_LIBS) $(OPENMP_LDFLAGS) $(CXX_LIBRARY) -lm)
ifneq ($(HAVE_SPARSE),)
	$(call pkg_config,ritzpack_sparse,The sparse host of ritzpack,ritzpack_sparse,ritzpack)
endif
ifneq ($(FC),)
	$(call put,$(fortrandir),$(BUILD)/include/ritzpack*.mod)
	$(call pkg_config,ritzpack_fortran,The Fortran module ritzpack,ritzpack_fortran,ritzpack)
endif
ifneq ($(and $(FC),$(HAVE_SPARSE)),)
	$(call pkg_config,ritzpack_sparse_fortran,The Fortran module ritzpack_sparse,ritzpack_fortran,ritzpack_sparse)
endif
ifneq ($(HAVE_MPI),)
	$(call put,$(includedir),include/ritzpack_mpi.h)
	$(call put,$(libdir),$(MPI_SHARED:.$(SO)=.$(SO_ABI)))
	ln -sf libritzpack_mpi.$(SO_ABI) '$(DESTDIR)$(libdir)'/libritzpack_mpi.$(SO)
	$(call pkg_config,ritzpack_mpi,The sparse host of ritzpack across processes,ritzpack_mpi,ritzpack)
	$(if $(FC),$(call pkg_config,ritzpack_mpi_fortran,The Fortran module ritzpack_mpi,ritzpack_fortran,ritzpack_mpi))
endif
ifneq ($(TOOL),)
	$(call put,$(bindir),$(TOOL) $(MPI_TOOL),755)
	$(if $(MANUAL),$(call put,$(mandir)/man1,$(MANUAL)))
endif

# It removes all that any configuration installs, in case this one has changed since.
uninstall:
	$(call remove,$(bindir),ritz ritz-mpi)
	$(call remove,$(mandir)/man1,$(MANUAL))
	$(call remove,$(includedir),$(PUBLIC))
	$(call remove,$(fortrandir),$(wildcard include/*.inc include/*.F90) ritzpack*.mod)
	$(call remove,$(fortrandir)/modules,$(wildcard include/modules/*))
	$(call remove,$(libdir),$(foreach end,a $(SO) $(SO_ABI),$(ALL_NAMES:%=lib%.$(end))))
	$(call remove,$(pkgconfigdir),$(ALL_NAMES:=.pc))
	$(call remove,$(cmakedir),ritzpack-config.cmake ritzpack-config-version.cmake)
	rmdir '$(DESTDIR)$(fortrandir)/modules' '$(DESTDIR)$(fortrandir)' '$(DESTDIR)$(cmakedir)' \
		2>/dev/null || true

# A release has the generated configure, in place of the script that generates it.
RELEASE = $(BUILD)/ritzpack-$(VERSION)
dist:
	rm -rf $(RELEASE) && mkdir -p $(RELEASE) && autoconf -o $(RELEASE)/configure
	cp -pR src include examples test tools docs Makefile configure.ac pyproject.toml setup.py LICENSE $(wildcard *.md) \
		.ci .clang-format .clang-tidy .gitignore $(RELEASE)
	tar -czf $(RELEASE).tar.gz --exclude '*~' --exclude '*.vtk' --exclude __pycache__ -C $(BUILD) $(notdir $(RELEASE))
	rm -rf $(RELEASE)

# test/scripts/install.sh builds this host, where Eigen is installed.
EIGEN_FLAGS = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags eigen3 2>/dev/null))
$(BUILD)/lint/test/installed/eigen.cpp.ok: test/installed/eigen.cpp $(wildcard include/*.h*)
	$(if $(EIGEN_FLAGS),$(CXX) -std=c++11 -fsyntax-only -Iinclude $(EIGEN_FLAGS) $(WARNINGS) -Werror $<)
	@mkdir -p $(@D) && touch $@

.PHONY: install uninstall dist
