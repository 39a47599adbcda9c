# make bench-drop-in: one unchanged ARPACK program, on the system's library and on ours.
# `make bench` runs it too, unless CASES or SIDE narrows that.

DROP_IN_CASES = grid/20 cube/20 brick/20 channel/50

bench-drop-in: $(BUILD)/bench/arpack $(DROP_IN)
	@SCALE='$(SCALE)' tools/bench/drop-in $< $(dir $(DROP_IN)) $(DROP_IN_CASES)

ifeq ($(origin CASES) $(SIDE) $(and $(ARPACK_LIBS),$(filter bench,$(MAKECMDGOALS))),file both bench)
bench: bench-drop-in
# Nothing may still be compiling while it is timed.
bench-drop-in: | $(BENCH_SIDES:%=$(BUILD)/bench/%)
endif

.PHONY: bench-drop-in
