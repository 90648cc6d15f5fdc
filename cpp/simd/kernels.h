// The row kernels, as a table of functions for each instruction set.
//
// Every table gives the same results to the last bit. The kernel files include this header, so it
// holds plain data only: the linker could keep an AVX copy of any inline function.
#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/types.h"

namespace sparsekm {

// The element types that are read in place.
enum class Scalar : std::uint8_t { kFloat32, kFloat64, kInt32, kInt64, kUint64 };
inline constexpr int kScalars = 5;

enum class Metric : std::uint8_t { kEuclidean, kSquaredEuclidean, kCityblock };

// The most entries that a scan can pick from one row.
inline constexpr int kMaxPicks = 32;

// Rows of doubles given to `relax` and `least_value` are padded to a multiple of this.
inline constexpr int kPadding = 8;

// Whole numbers up to here stay exact in doubles, since a search adds up no more than four of them.
inline constexpr double kExactCeiling = 0x1p51;

struct Extremes {
  double lowest;   // or a scan's cutoff, if that is lower
  double highest;  // of the finite values; raised to 0 if there is an infinity
  bool has_infinity;
  bool has_nan;
};

// One or more rows of a matrix. The value of an entry is factor * cost + price.
struct Scan {
  const void* costs;
  Index length;
  Index rows;
  std::ptrdiff_t stride;  // elements from one line of memory to the next
  double factor;          // 1 or -1
  const double* prices;   // null for all zeros; only then are the Extremes measured
  Index first;            // ties go to the first column from here on, wrapping round; +1 per row
  int aim;                // about how many entries to pick
  int most;               // and at most; less than kMaxPicks
  double cutoff;          // values from here up count as infinite when picking
};

// Entries of least value in a row, in no order. Infinite ones are never picked.
struct Picks {
  double bound;  // no other entry is below this
  int count;
  Index cols[kMaxPicks];
  double values[kMaxPicks];
};

// The doubles of work space that `pick_along` needs, and `pick_across` for whole vectors of rows.
inline constexpr Count kWorkPerEntry = 3;
inline constexpr Count kWorkExtra = 512;
inline constexpr Count kWorkPerRow = kMaxPicks + 1;
inline constexpr Count kMostLanes = 16;

struct TypedKernels {
  Extremes (*extremes)(const void* costs, Count count, double factor);

  // Writes factor * cost for each cost.
  void (*convert)(const void* costs, Count count, double factor, double* out);

  // One row that lies along memory.
  Extremes (*pick_along)(const Scan& scan, Picks& picks, double* work);
  // Adjacent rows that lie across memory, so that each line of memory is a column.
  Extremes (*pick_across)(const Scan& scan, Picks* picks, double* work);

  // The least value of each row and a column of it, without prices. `first` is the first row's
  // index, which is 0 across memory, and there are no more rows than columns. True if no value is
  // NaN or above kExactCeiling, which spares the caller a closer look.
  bool (*minima_along)(const Scan& scan, double* minima, Index* cols);
  bool (*minima_across)(const Scan& scan, double* minima, Index* cols);
};

// The columns of a search over whole rows.
struct Relaxation {
  const double* prices;  // infinite in the padding
  double* distances;
  double* block_minima;            // work space: kPadding doubles for each 64 columns
  const std::uint64_t* free_cols;  // a bit for each column
  Index length;
};

struct Nearest {
  double distance;
  Index col;
};

// The least magnitude among some doubles, and their resolution. Zeros and infinities are ignored.
struct Grain {
  double least_size;
  double lowest_bit;  // no more than the lowest bit that is set in any of them
};

// A tree over points. Each leaf has the next kLeafSize of them, and each higher node the next
// kBranches nodes of the level below. What is stored for such a group of nodes is arrays with a
// place for each. The first group has the first leaves, and the last group is the top level.
inline constexpr int kLeafSize = 16;
inline constexpr int kBranches = 8;
inline constexpr int kTreePicks = 15;  // with their bound, they fill whole vectors
inline constexpr int kMostTreeDimensions = 4;
inline constexpr int kMostTreeLevels = 10;

struct TreeScan {
  Metric metric;
  double factor;     // a cost is this times the metric
  Index dimensions;  // 1 or more
  Index count;
  int levels;
  const Index* first_groups;  // of each level
  const double* leaves;       // for each leaf and axis, the coordinates
  const double* boxes;        // for each group and axis, the centres and the half widths
  const double* planes;  // for each group, the heights at the centres and the slopes on each axis
  const double* prices;  // none is below the planes of its nodes; null for all zeros
  Count most_work;
};

// The entries whose values are below a bar. There is room for all the columns.
struct Found {
  double bar;
  Index* cols;
  double* costs;
  Index count;
};

// Points with coordinates of 16 bits, two to a word. The rows lie one after another. Of the
// columns, kRoundedCols lie together, with a word from each in turn.
inline constexpr Index kRoundedRows = 6;  // are measured for little more than the price of one
inline constexpr Index kRoundedCols = 16;

struct RoundedScan {
  const std::int32_t* rows;
  const std::int32_t* row_norms;  // squared
  Count row_count;
  const std::int32_t* cols;
  const std::int32_t* col_norms;
  Count col_count;  // a multiple of kRoundedCols
  Count words;      // in a point
};

// (bend * x + slope) * x + start.
struct Parabola {
  double bend;
  double slope;
  double start;
};

// Costs of 16 bits, for an auction. An entry's value is the sum of a cost from kLeastShort to -1,
// which stands for anything higher too, and a price that is not negative.
inline constexpr int kLeastShort = -32768;
inline constexpr int kShortPadding = 16;  // their rows are padded to a multiple of this

struct BestShorts {
  std::int16_t best;
  std::int16_t second;
  Index col;  // the first that has the best value
};

// The columns of one row, up to 64, whose reduced costs are within a margin.
struct NearCols {
  std::uint64_t cols;
  bool has_slack;  // beyond rounding
};

struct Kernels {
  const char* name;
  TypedKernels typed[kScalars];

  // One step of Dijkstra's algorithm. Lowers each distance to base + ((cost + price) - label), and
  // finds the nearest column; a free one wins a tie, and any other is settled. `relax_first`
  // ignores the old distances.
  Nearest (*relax)(const Relaxation& cols, const double* costs, double base, double label);
  Nearest (*relax_first)(const Relaxation& cols, const double* costs, double base, double label);

  // The least cost + price.
  double (*least_value)(const double* costs, const double* prices, Index length);

  NearCols (*near_cols)(const double* costs, const double* prices, Index length, double label,
                        double margin, double rounding);

  // Writes how many units each cost + price is above their least, which is no higher than `least`.
  // Returns that least.
  double (*shorten)(const double* costs, const double* prices, Index count, double least,
                    double per_unit, std::int16_t* out);
  BestShorts (*best_shorts)(const std::int16_t* costs, const std::int16_t* prices, Index length);

  Grain (*grain)(const double* costs, Count count);

  // Lists the places of the costs that are not above the threshold, NaN too, and counts them.
  Index (*sieve)(const double* costs, Index count, double threshold, Index* places);

  // From one point to `count` others, times the factor. Their coordinates are stored one dimension
  // after another.
  void (*distances)(Metric metric, double factor, const double* point, const double* others,
                    Index dimensions, Index count, double* out);

  // Picks `aim` entries of least cost + price for a point, and gives their costs as their values.
  // Returns its work in entries, and has given up if that is above `most_work`.
  Count (*pick_in_tree)(const TreeScan& scan, const double* point, Picks& picks);
  // The same for all the entries below a bar.
  Count (*find_in_tree)(const TreeScan& scan, const double* point, Found& found);

  // Meanwhile it fetches the point that will be measured next.
  double (*squared_distance)(const double* a, const double* b, Index dimensions,
                             const double* next);

  // Rounds (point - centre) * scale, into words that lie `stride` apart. Returns how far it moved.
  double (*round_point)(const double* point, const double* centre, Index dimensions, double scale,
                        std::int32_t* words, Count stride, std::int32_t& squared_norm);

  // Euclidean, and rounded down, one row after another. Their squares must be below 2^31.
  void (*rounded_distances)(const RoundedScan& scan, std::uint16_t* out);

  // As `pick_along`, for such a row, whose costs the curve gives.
  Extremes (*pick_rounded)(const Scan& scan, const Parabola& curve, Picks& picks, double* work);
};

}  // namespace sparsekm
