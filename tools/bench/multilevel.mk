# make bench-multilevel: the measurements of docs/multilevel.md.
#   PARTS  which of them: modes, growth, batches, peer

PARTS = modes growth batches peer

bench-multilevel: $(BUILD)/examples/square $(if $(filter peer,$(PARTS)),$(if $(SLEPC_LIBS),$(BUILD)/bench/slepc))
	@tools/bench/multilevel $(BUILD) $(PARTS)

.PHONY: bench-multilevel
