#include "bindings/arrays.h"
#include "core/parallel.h"

PYBIND11_MODULE(_core, module) {
  using namespace wayup;
  module.doc() = "The C++ kernels of wayup. Private: use the functions in the wayup package.";

  // A signal handler's exception waits here while the kernel unwinds.
  static thread_local std::exception_ptr pending;
  set_interrupt_hook([] {
    const py::gil_scoped_acquire lock;
    if (PyErr_CheckSignals() == 0) return false;
    pending = std::make_exception_ptr(py::error_already_set());
    return true;
  });
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(thrown);
    } catch (const Cancelled&) {
      std::rethrow_exception(std::exchange(pending, nullptr));
    }
  });
  module.def("set_thread_limit", &set_thread_limit);

  bind_mesh(module);
  bind_support(module);
  bind_width(module);
  bind_sphere(module);
  bind_spanning(module);
  bind_arc(module);
  bind_access(module);
}
