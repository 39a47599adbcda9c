# make fuzz: libFuzzer on each reader of matrix files, for FUZZ_SECONDS each. It needs clang.
# The inputs that it grows, and any that fail, stay under $(BUILD)/fuzz.

FUZZ_CXX = clang++
FUZZ_SECONDS = 600
# For one input, by the clock on the wall, so a busy machine needs more.
FUZZ_TIMEOUT = 5
FUZZ_FLAGS = -std=c++20 -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all
# A short quarantine lets each run use the last one's buffers again.
FUZZ_ASAN = quarantine_size_mb=8
FUZZ_READERS = $(notdir $(wildcard tools/fuzz/seeds/*))
FUZZ_SOURCES = tools/fuzz/read.cpp $(addprefix src/sparse/matrix/,csr/csr.cpp base/failure.cpp base/pages.cpp) \
	$(filter-out %_api.cpp %/memory.cpp,$(wildcard src/sparse/io/files/*.cpp))

$(BUILD)/fuzz/%.cpp.o: %.cpp $(call find,src/sparse/matrix src/sparse/io,*.hpp)
	@mkdir -p $(@D)
	$(FUZZ_CXX) $(FUZZ_FLAGS) $(READERS) -Iinclude -Isrc $(CPPFLAGS) -c $< -o $@
$(BUILD)/fuzz/read: $(FUZZ_SOURCES:%=$(BUILD)/fuzz/%.o)
	$(FUZZ_CXX) $(FUZZ_FLAGS) -fopenmp $(LDFLAGS) -o $@ $^ $(ZLIB_LIBS) $(DL_LIBS)

fuzz: $(FUZZ_READERS:%=fuzz-%)
$(FUZZ_READERS:%=fuzz-%): fuzz-%: $(BUILD)/fuzz/read
	@mkdir -p $(BUILD)/fuzz/$*
	gzip <tools/fuzz/seeds/$*/real >$(BUILD)/fuzz/$*/packed
	iconv -f LATIN1 -t UTF-16 tools/fuzz/seeds/$*/real >$(BUILD)/fuzz/$*/wide
	ASAN_OPTIONS=$(FUZZ_ASAN) $< -max_total_time=$(FUZZ_SECONDS) -max_len=2048 -timeout=$(FUZZ_TIMEOUT) \
		-verbosity=0 -print_funcs=0 -print_final_stats=1 \
		-dict=tools/fuzz/words -artifact_prefix=$(BUILD)/fuzz/ $(BUILD)/fuzz/$* tools/fuzz/seeds/$*

.PHONY: fuzz $(FUZZ_READERS:%=fuzz-%)
