#include "bindings/arrays.h"
#include "core/parallel.h"

PYBIND11_MODULE(_core, module) {
  using namespace wayup;
  module.doc() = "The C++ kernels of wayup. Private: use the functions in the wayup package.";

  set_interrupt_hook([] {
    const py::gil_scoped_acquire lock;
    return PyErr_CheckSignals() != 0;
  });
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(thrown);
    } catch (const Cancelled&) {
      // The signal handler's own exception is still set, and is the one to raise.
    }
  });
  module.def("set_thread_limit", &set_thread_limit);

  bind_mesh(module);
  bind_support(module);
  bind_printability(module);
  bind_width(module);
  bind_sphere(module);
  bind_spanning(module);
  bind_arc(module);
  bind_access(module);
  bind_milling(module);
  bind_stock(module);
  bind_estimate(module);
  bind_nesting(module);
}
