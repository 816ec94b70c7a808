// Loads the native library, and calls it for a Python that runs on another platform: `relay LIBRARY`.
//
// A call arrives on standard input as four 64-bit numbers (a command, two arguments and a size) and then that many bytes.
// Its answer is a size and that many bytes. All our platforms are little-endian.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#include <windows.h>
#define load(path) LoadLibraryA(path)
#define find(library, name) (void *)GetProcAddress(library, name)
#else
#include <dlfcn.h>
#define load(path) dlopen(path, RTLD_NOW)
#define find(library, name) dlsym(library, name)
#endif

enum { START, WAIT, REPLY, RELEASE };

static void answer(const void *data, int64_t size) {
  fwrite(&size, sizeof size, 1, stdout);
  fwrite(data, 1, size, stdout);
  fflush(stdout);
}

int main(int argc, char **argv) {
  void *library = argc == 2 ? load(argv[1]) : NULL;
  if (!library) {
    fputs("the library did not load\n", stderr);
    return 1;
  }
#ifdef _WIN32
  _setmode(_fileno(stdin), _O_BINARY);
  _setmode(_fileno(stdout), _O_BINARY);
#endif
  int64_t (*start)(int64_t, char *, char *, int64_t, int64_t) = find(library, "graphgen_start_within");
  void *(*wait)(int64_t, int64_t, int64_t *) = find(library, "graphgen_wait");
  void (*free_event)(void *) = find(library, "graphgen_free");
  void (*reply)(int64_t, char *, int64_t) = find(library, "graphgen_reply");
  void (*release)(int64_t) = find(library, "graphgen_release");

  struct { int64_t command, handle, number, size; } call;
  while (fread(&call, sizeof call, 1, stdin) == 1) {
    char *data = malloc(call.size + 1);
    if (!data || fread(data, 1, call.size, stdin) != (size_t)call.size) return 1;
    if (call.command == START) {  // the data is the operation's name, a zero, and the request
      size_t name = strlen(data) + 1;
      int64_t job = start(call.handle, data, data + name, call.size - name, call.number);
      answer(&job, sizeof job);
    } else if (call.command == WAIT) {
      int64_t size;
      void *event = wait(call.handle, call.number, &size);
      answer(event, size);
      free_event(event);
    } else if (call.command == REPLY) {
      reply(call.handle, data, call.size);
    } else if (call.command == RELEASE) {
      release(call.handle);
    }
    free(data);
  }
  return 0;
}
