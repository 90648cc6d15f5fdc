#include "simd/dispatch.h"

#include <atomic>
#include <stdexcept>

namespace sparsekm {

extern const Kernels kScalarKernels;
extern const Kernels kVector128Kernels;
extern const Kernels kAvx2Kernels;
extern const Kernels kAvx512Kernels;

namespace {

std::vector<const Kernels*> runnable() {
  std::vector<const Kernels*> tables{&kScalarKernels};
#ifdef SPARSEKM_HAS_VECTOR128
  tables.push_back(&kVector128Kernels);
#endif
#ifdef SPARSEKM_HAS_AVX
  if (__builtin_cpu_supports("avx2")) tables.push_back(&kAvx2Kernels);
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) {
    tables.push_back(&kAvx512Kernels);
  }
#endif
  return tables;
}

std::atomic<const Kernels*>& active() {
  static std::atomic<const Kernels*> table = runnable().back();
  return table;
}

}  // namespace

const Kernels& kernels() { return *active().load(std::memory_order_relaxed); }

const Kernels& kernels_for_short_rows() {
#ifdef SPARSEKM_HAS_AVX
  if (&kernels() == &kAvx512Kernels) return kAvx2Kernels;
#endif
  return kernels();
}

std::vector<std::string> instruction_sets() {
  std::vector<std::string> names;
  for (const Kernels* table : runnable()) names.emplace_back(table->name);
  return names;
}

void use_instruction_set(const std::string& name) {
  std::string choices;
  for (const Kernels* table : runnable()) {
    if (name == table->name) {
      active() = table;
      return;
    }
    choices += std::string(choices.empty() ? "" : ", ") + table->name;
  }
  throw std::invalid_argument("SPARSEKM_ISA is '" + name + "', but this machine runs: " + choices);
}

}  // namespace sparsekm
