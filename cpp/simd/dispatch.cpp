#include "simd/dispatch.h"

#include <atomic>
#include <stdexcept>

#ifdef SPARSEKM_HAS_AVX
#include <cpuid.h>
#endif

namespace sparsekm {

extern const Kernels kScalarKernels;
extern const Kernels kVector128Kernels;
extern const Kernels kAvx2Kernels;
extern const Kernels kAvx512Kernels;

namespace {

#ifdef SPARSEKM_HAS_AVX
// The processor must have the instructions, and the system must save their registers. clang-cl
// does not link the library behind __builtin_cpu_supports.
bool supports(unsigned features, unsigned registers) {
  unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
  if (__get_cpuid(1, &eax, &ebx, &ecx, &edx) == 0 || (ecx & bit_OSXSAVE) == 0) return false;
  asm volatile("xgetbv" : "=a"(eax), "=d"(edx) : "c"(0));
  if ((eax & registers) != registers) return false;
  return __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) != 0 && (ebx & features) == features;
}
#endif

std::vector<const Kernels*> runnable() {
  std::vector<const Kernels*> tables{&kScalarKernels};
#ifdef SPARSEKM_HAS_VECTOR128
  tables.push_back(&kVector128Kernels);
#endif
#ifdef SPARSEKM_HAS_AVX
  constexpr unsigned kAvxRegisters = 0x06;     // in XCR0: XMM and YMM
  constexpr unsigned kAvx512Registers = 0xE6;  // also the masks and ZMM
  if (supports(bit_AVX2, kAvxRegisters)) tables.push_back(&kAvx2Kernels);
  if (supports(bit_AVX2 | bit_AVX512F | bit_AVX512DQ, kAvx512Registers)) {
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
