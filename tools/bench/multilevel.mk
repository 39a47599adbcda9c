# make bench-multilevel: the measurements of docs/multilevel.md and docs/papers.md.
#   PARTS  which of them: modes, variants, comparison, growth, batches, peer

PARTS = modes variants comparison growth batches peer

bench-multilevel: $(BUILD)/examples/square $(if $(filter peer,$(PARTS)),$(if $(SLEPC_LIBS),$(BUILD)/bench/slepc))
	@tools/bench/multilevel $(BUILD) $(PARTS)

.PHONY: bench-multilevel
