// This file converts between NumPy arrays and the kernels' types. Python has checked values and
// shapes.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <memory>
#include <span>
#include <vector>

#include "core/exact.h"

namespace wayup {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;
using Doubles = Array<double>;
using Ints = Array<int>;

/// Views an array as a run of `Row`, such as Vec3 for three doubles.
template <class Row, class T>
std::span<const Row> rows(const Array<T>& array) {
  static_assert(sizeof(Row) % sizeof(T) == 0);
  return {reinterpret_cast<const Row*>(array.data()), array.size() * sizeof(T) / sizeof(Row)};
}

template <class Row, class T>
std::vector<Row> copied(const Array<T>& array) {
  const auto view = rows<Row>(array);
  return {view.begin(), view.end()};
}

/// Hands a vector's memory to NumPy, with one row per item.
template <class T, class Row>
py::array_t<T> to_array(std::vector<Row> items) {
  auto owned = std::make_unique<std::vector<Row>>(std::move(items));
  std::vector<py::ssize_t> shape{std::ssize(*owned)};
  if (sizeof(Row) > sizeof(T)) shape.push_back(sizeof(Row) / sizeof(T));
  const T* data = reinterpret_cast<const T*>(owned->data());
  const py::capsule owner(owned.release(),
                          [](void* p) { delete static_cast<std::vector<Row>*>(p); });
  return py::array_t<T>(shape, data, owner);
}

/// Runs a kernel with the GIL released.
template <class Kernel>
auto unlocked(Kernel&& kernel) {
  const py::gil_scoped_release release;
  return kernel();
}

void bind_mesh(py::module_& module);
void bind_support(py::module_& module);
void bind_printability(py::module_& module);
void bind_width(py::module_& module);
void bind_sphere(py::module_& module);
void bind_spanning(py::module_& module);
void bind_arc(py::module_& module);
void bind_access(py::module_& module);
void bind_milling(py::module_& module);
void bind_stock(py::module_& module);
void bind_estimate(py::module_& module);
void bind_nesting(py::module_& module);

}  // namespace wayup

namespace pybind11::detail {

/// A vector is any sequence of three numbers, and comes back as a tuple.
template <class T>
struct type_caster<wayup::Vec<T>> {
  PYBIND11_TYPE_CASTER(wayup::Vec<T>, const_name("tuple"));
  bool load(handle source, bool convert) {
    make_caster<std::array<T, 3>> items;
    if (!items.load(source, convert)) return false;
    const std::array<T, 3>& v = items;
    value = {v[0], v[1], v[2]};
    return true;
  }
  static handle cast(const wayup::Vec<T>& v, return_value_policy, handle) {
    return make_tuple(v.x, v.y, v.z).release();
  }
};

/// Integers cross in hexadecimal, which takes linear time and has no limit on digits.
template <>
struct type_caster<wayup::Integer> {
  PYBIND11_TYPE_CASTER(wayup::Integer, const_name("int"));
  bool load(handle source, bool) {
    if (!PyLong_Check(source.ptr())) return false;
    const auto text = reinterpret_steal<str>(PyNumber_ToBase(source.ptr(), 16));
    return value.set_str(text.cast<std::string>(), 0) == 0;
  }
  static handle cast(const wayup::Integer& n, return_value_policy, handle) {
    return PyLong_FromString(n.get_str(16).c_str(), nullptr, 16);
  }
};

}  // namespace pybind11::detail
