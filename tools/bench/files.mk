# make bench-files: the speed of reading Matrix Market.

$(BUILD)/bench/files: $(call objects,tools/bench/files.cpp) $(SHARED)
	$(link_program)

bench-files: $(BUILD)/bench/files
	@$< $(BUILD)/bench $(SCALE)

.PHONY: bench-files
