// Python's matrices as the core's views. Nothing here copies a cost.
#pragma once

#include <pybind11/numpy.h>

#include <memory>
#include <optional>
#include <vector>

#include "bindings/parts.h"
#include "costs/matrix.h"

namespace sparsekm::bindings {

// Throws std::invalid_argument for a side that the core cannot index.
Index checked_side(Count side);

// Empty unless the array is 2-D and the core can read it where it lies.
std::optional<DenseMatrix> view_dense(const py::array& array);

// The matrices of one call, with the claims on their memory that last until it returns.
class Views {
 public:
  // Adds an array, a Compressed tuple, Points or Links.
  void add(py::handle matrix);
  // Adds each matrix along the first axis of a 3-D array.
  void add_stack(const py::array& stack);

  [[nodiscard]] const std::vector<Matrix>& matrices() const { return matrices_; }

  // The numbers that would be read if every pair had a cost, as it has for the dense methods.
  [[nodiscard]] double entries() const;

 private:
  std::vector<Matrix> matrices_;
  std::vector<py::object> owners_;
  std::vector<std::shared_ptr<const Crosslinker>> loans_;
};

struct Shape {
  Index rows;
  Index cols;
};

Shape shape_of(const Matrix& matrix);
bool has_integer_costs(const Matrix& matrix);

}  // namespace sparsekm::bindings
