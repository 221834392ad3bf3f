#include "bindings/arrays.hpp"

namespace kscap::bindings {
namespace {

template <class... Arguments>
void raise(const char* name, const Arguments&... arguments) {
  try {
    const py::object type = py::module_::import("kscap.errors").attr(name);
    PyErr_SetObject(type.ptr(), type(arguments...).ptr());
  } catch (py::error_already_set& interruption) {  // a pending Ctrl-C fires in that Python code
    interruption.restore();
  }
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature
void translate(std::exception_ptr pending) {
  try {
    if (pending) std::rethrow_exception(pending);
  } catch (const BadInput& error) {
    raise("BadInput", error.what());
  } catch (const NotProved& error) {
    raise("NotProved", error.what(), error.advice());
  } catch (const Inconsistency& error) {
    raise("Inconsistency", error.what());
  }
}

}  // namespace
}  // namespace kscap::bindings

PYBIND11_MODULE(_core, module) {
  pybind11::register_local_exception_translator(kscap::bindings::translate);
  kscap::bindings::bind_arithmetic(module);
  kscap::bindings::bind_flow(module);
  kscap::bindings::bind_path(module);
  kscap::bindings::bind_curved(module);
  kscap::bindings::bind_search(module);
#ifdef KSCAP_PROBES
  kscap::bindings::bind_probes(module);
#endif
}
