# Builds the workloads. With the toolchain named in docs/workloads.md the result equals bin/ byte for byte.
#
#   make                 rebuilds bin/
#   make BIN=/some/dir   builds there instead

BIN ?= bin
CROSS ?= riscv64-linux-gnu-

PROGRAMS := lz blocksort compiler netflow anneal game objectdb stencil multigrid sparse fft neural raytrace stream

CFLAGS := -std=c11 -O2 -march=rv64gc -mabi=lp64d -Wall -Wextra -Werror -Iruntime -Isrc \
	-ffreestanding -fno-pie -fno-stack-protector -fno-asynchronous-unwind-tables -fno-ident \
	-fno-math-errno -ffunction-sections
LDFLAGS := -static -nostdlib -no-pie -Wl,--build-id=none,--gc-sections,--fatal-warnings,-z,separate-code

# Multiply-adds are fused, as they are by default outside strict ISO mode. The STREAM loops keep the separate
# multiply and add that the HLS paper's loops have.
CONTRACT := fast
$(BIN)/stream: CONTRACT := off

# Sorted, because the link order decides every address.
sources = $(sort $(wildcard $(1)))

.PHONY: all
all: $(addprefix $(BIN)/,$(PROGRAMS))

$(BIN)/lz $(BIN)/blocksort: src/common/corpus.c src/common/corpus.h

.SECONDEXPANSION:
$(BIN)/%: $$(call sources,src/$$*.c src/$$*/*.[ch]) $(call sources,runtime/*.[ch]) Makefile
	@mkdir -p $(@D)
	$(CROSS)gcc $(CFLAGS) -ffp-contract=$(CONTRACT) $(LDFLAGS) -o $@ $(filter %.c,$^)

# File times mean nothing after a checkout, and a full build takes seconds.
MAKEFLAGS += --always-make
