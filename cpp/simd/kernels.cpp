// Compiled once for each instruction set. CMake names the table and sets the vector width.
#include "simd/kernels.h"

#include "simd/distances.h"
#include "simd/minima.h"
#include "simd/pick_across.h"
#include "simd/pick_along.h"
#include "simd/pick_in_tree.h"
#include "simd/relax.h"
#include "simd/rounded.h"
#include "simd/shorts.h"
#include "simd/survey.h"

namespace sparsekm {
namespace {

template <class T>
constexpr TypedKernels kTyped{extremes<T>,    convert<T>,      pick_along<T>,
                              pick_across<T>, minima_along<T>, minima_across<T>};

}  // namespace

extern const Kernels SPARSEKM_TABLE;
constinit const Kernels SPARSEKM_TABLE{
    SPARSEKM_ISA_NAME,
    {kTyped<float>, kTyped<double>, kTyped<std::int32_t>, kTyped<std::int64_t>,
     kTyped<std::uint64_t>},
    relax<false>,
    relax<true>,
    least_value,
    near_cols,
    shorten,
    best_shorts,
    grain,
    sieve,
    distances,
    pick_in_tree<LeastValues>,
    pick_in_tree<ValuesBelow>,
    squared_distance,
    round_point,
    rounded_distances,
    pick_rounded,
};

}  // namespace sparsekm
