# make install, uninstall and dist. DESTDIR stages an installation.

PUBLIC = $(wildcard include/*)
MODULE_FILES = $(patsubst %.f90.o,%.mod,$(notdir $(MODULES)))
# pkg_config(name, description, packages that it requires, flags for a static link)
pkg_config = printf '%s\n' 'libdir=$(libdir)' 'includedir=$(includedir)' '' 'Name: $(1)' \
	'Description: $(2)' 'Version: $(VERSION)' 'Requires: $(3)' 'Cflags: -I$${includedir}' \
	'Libs: -L$${libdir} -l$(1)' 'Libs.private: $(4)' >'$(DESTDIR)$(libdir)/pkgconfig/$(1).pc'

install: all
	install -d '$(DESTDIR)$(bindir)' '$(DESTDIR)$(libdir)/pkgconfig' '$(DESTDIR)$(includedir)'
	install -m 644 $(PUBLIC) $(MODULE_FILES:%=$(BUILD)/include/%) '$(DESTDIR)$(includedir)'
	install -m 644 $(STATIC) $(SHARED:=.$(ABI)) '$(DESTDIR)$(libdir)'
	for name in $(NAMES); do ln -sf lib$$name.so.$(ABI) '$(DESTDIR)$(libdir)'/lib$$name.so; done
	$(if $(TOOL),install $(TOOL) '$(DESTDIR)$(bindir)')
	$(call pkg_config,ritzpack,Large eigenproblems by reverse communication,,$(LAPACK_LIBS) -fopenmp -lstdc++ -lm)
	$(if $(HAVE_SPARSE),$(call pkg_config,ritzpack_sparse,The sparse host of ritzpack,ritzpack,))
	$(if $(MODULES),$(call pkg_config,ritzpack_fortran,The Fortran modules of ritzpack,ritzpack,))

uninstall:
	rm -f '$(DESTDIR)$(bindir)/ritz'
	rm -f $(foreach file,$(notdir $(PUBLIC)) $(MODULE_FILES),'$(DESTDIR)$(includedir)/$(file)')
	rm -f $(foreach file,$(notdir $(STATIC) $(SHARED) $(SHARED:=.$(ABI))),'$(DESTDIR)$(libdir)/$(file)')
	rm -f $(foreach name,$(NAMES) ritzpack_fortran,'$(DESTDIR)$(libdir)/pkgconfig/$(name).pc')

dist: configure
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/ritzpack-$(VERSION).tar.gz --transform 's,^,ritzpack-$(VERSION)/,' \
		src include examples test tools docs Makefile configure.ac configure README.md LICENSE \
		.ci .clang-format .clang-tidy

.PHONY: install uninstall dist
