# make bench-examples: the examples that FULL names, at full size. Their files go to build/bench.

FULL = adaptive dumbbell horn

bench-examples: $(FULL:%=$(BUILD)/examples/%)
	mkdir -p $(BUILD)/bench && cd $(BUILD)/bench && for name in $(FULL); do ../examples/$$name --full || exit; done

.PHONY: bench-examples
