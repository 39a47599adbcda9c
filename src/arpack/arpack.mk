# The drop-in libarpack.so.2, its tests and its installation. It stays in a folder of its own.
#   check-arpack   the comparison with the system's ARPACK, at length and under the sanitizers
#   check-clients  Octave, CalculiX, FreeFEM, igraph and PARPACK on it, and SciPy's tests and pip on
#                  the Python package; CLIENTS chooses among them

DROP_IN = $(BUILD)/lib/ritzpack/libarpack.$(call versioned,2)
all: $(DROP_IN)

PRINTING = $(if $(FC),$(call objects,src/arpack/printing.f90))
$(PRINTING): src/arpack/printing.f90 config.mk
	mkdir -p $(@D) && $(FC) -std=f2003 -fPIC -frecursive -J$(@D) $(WARNINGS) $(FCFLAGS) -c $< -o $@
$(DROP_IN): $(call objects,$(wildcard src/arpack/*.cpp src/dense/*.cpp src/vectors/t*.cpp)) \
		$(PRINTING) src/arpack/exports.map
	mkdir -p $(@D) && $(LINK) $(call shared_flags,src/arpack/exports.map) -o $@ $(filter %.o,$^) \
		$(LAPACK_LIBS) $(if $(FC),$(shell $(FC) -print-file-name=libgfortran.$(SO)))
	ln -sf $(@F) $(@D)/libarpack.$(SO)

$(BUILD)/test/arpack: $(call objects,$(wildcard test/arpack/*.cpp src/dense/*.cpp src/vectors/t*.cpp) \
		test/support/allocator/allocator.cpp) $(SUPPORT) | $(DROP_IN)
	mkdir -p $(@D) && $(LINK) -o $@ $^ $(CUNIT_LIBS) $(LAPACK_LIBS) -ldl

# The comparison needs the system's ARPACK.
ARPACK_TEST = $(if $(ARPACK_LIBS),$(BUILD)/test/arpack)
TESTS += $(ARPACK_TEST)
check check-programs: $(ARPACK_TEST)

check-arpack:
	$(MAKE) BUILD=$(BUILD)/sanitize INSTRUMENT='$(SANITIZE)' $(BUILD)/sanitize/test/arpack
	RITZ_TRIALS=$${RITZ_TRIALS:-10} $(BUILD)/sanitize/test/arpack

CLIENTS = octave calculix freefem igraph parpack scipy pip
check-clients: $(DROP_IN)
	test/run $(BUILD) $(foreach name,$(CLIENTS),$(wildcard test/*/clients/$(name).sh))

IGRAPH_FLAGS := $(patsubst -I%,-isystem %,$(shell pkg-config --cflags igraph 2>/dev/null))
ifeq ($(strip $(IGRAPH_FLAGS)),)
$(BUILD)/lint/test/arpack/clients/karate.c.ok:
	@echo 'test/arpack/clients/karate.c is not analysed, because igraph is not installed'
else
$(BUILD)/lint/test/arpack/clients/karate.c.ok: LINT_C += $(IGRAPH_FLAGS)
endif

drop_in_libdir = $(libdir)/ritzpack
drop_in_includedir = $(includedir)/ritzpack/drop-in
DROP_IN_HEADERS = $(wildcard include/drop-in/arpack/*.h)

install: install-arpack
install-arpack: $(DROP_IN)
	$(call put,$(drop_in_libdir),$(DROP_IN))
	ln -sf $(notdir $(DROP_IN)) '$(DESTDIR)$(drop_in_libdir)/libarpack.$(SO)'
	$(call put,$(drop_in_includedir)/arpack,$(DROP_IN_HEADERS))
	install -d '$(DESTDIR)$(pkgconfigdir)'
	printf '%s\n' 'prefix=$(prefix)' \
		'libdir=$(patsubst $(prefix)/%,$${prefix}/%,$(drop_in_libdir))' \
		'includedir=$(patsubst $(prefix)/%,$${prefix}/%,$(drop_in_includedir))' '' \
		'Name: ritzpack_arpack' 'Description: The ARPACK interface of ritzpack' \
		'Version: $(VERSION)' 'Cflags: -I$${includedir} -I$${includedir}/arpack' \
		'Libs: -L$${libdir} -Wl,-rpath,$${libdir} -larpack' \
		>'$(DESTDIR)$(pkgconfigdir)/ritzpack_arpack.pc'
	chmod 644 '$(DESTDIR)$(pkgconfigdir)/ritzpack_arpack.pc'

uninstall: uninstall-arpack
uninstall-arpack:
	$(call remove,$(drop_in_libdir),libarpack.$(SO) $(DROP_IN))
	$(call remove,$(drop_in_includedir)/arpack,$(DROP_IN_HEADERS))
	$(call remove,$(pkgconfigdir),ritzpack_arpack.pc)
	rmdir '$(DESTDIR)$(drop_in_libdir)' '$(DESTDIR)$(drop_in_includedir)'/arpack \
		'$(DESTDIR)$(drop_in_includedir)' 2>/dev/null || true

.PHONY: check-arpack check-clients install-arpack uninstall-arpack
