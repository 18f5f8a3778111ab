#pragma once

#include <nanobind/nanobind.h>

#include <memory>
#include <utility>

namespace stockproof::python {

/// A Python object that any thread may copy or drop.
using Held = std::shared_ptr<const nanobind::object>;

/// The caller holds the GIL.
inline Held hold_deep_copy(nanobind::handle object) {
  return {new nanobind::object(nanobind::module_::import_("copy").attr("deepcopy")(object)),
          [](const nanobind::object* held) {
            const nanobind::gil_scoped_acquire gil;
            delete held;
          }};
}

}  // namespace stockproof::python
