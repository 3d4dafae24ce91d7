#include "rtl_bridge/glue.h"

#include <dlfcn.h>

#include "bus/hash.h"
#include "rtl_bridge/build.h"

enum { LARGEST_HASHED = 256 };

static bool load(dtack_glue *glue, const char *object) {
  /* Verilator's run time leaves thread-local destructors behind, so its code must stay mapped. */
  glue->library = dlopen(object, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
  if (glue->library) glue->abi = dlsym(glue->library, DTACK_GLUE_SYMBOL);
  return glue->abi != NULL;
}

bool dtack_glue_open(dtack_glue *glue, const dtack_design *design, const dtack_notifier *notifier,
                     dtack_glue_end *end, dtack_error *error) {
  dtack_cache cache;
  dtack_path object;
  if (!dtack_cache_open(&cache, design, error)) return false;
  if (!dtack_cache_find(&cache, design, &object) || !load(glue, object.text)) {
    if (!dtack_build_glue(&cache, design, notifier, &object, error)) return false;
    if (!load(glue, object.text))
      return dtack_fail_at(error, design->origin, "cannot load the built glue: %s", dlerror());
  }
  glue->model = glue->abi->create(&glue->socket.drive, end);
  if (!glue->model) return dtack_out_of_memory(error);
  glue->signals = glue->abi->signals(glue->model, &glue->signal_count);
  for (uint32_t g = 0; g < DTACK_GROUPS; g++) glue->socket.watch[g] = glue->abi->reads[g];
  return true;
}

void dtack_glue_close(dtack_glue *glue) {
  if (glue->model) glue->abi->destroy(glue->model);
  if (glue->library) dlclose(glue->library);
}

uint64_t dtack_glue_hash_state(const dtack_glue *glue, uint64_t hash) {
  for (const dtack_glue_signal *signal = glue->signals; signal < glue->signals + glue->signal_count; signal++)
    if (signal->bytes <= LARGEST_HASHED) hash = dtack_hash(hash, signal->value, signal->bytes);
  return hash;
}
