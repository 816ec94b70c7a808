plugin.wasm: plugin.c graphgen.h
	clang --target=wasm32 -O2 -Wall -mbulk-memory -nostdlib -Wl,--no-entry -o $@ plugin.c
