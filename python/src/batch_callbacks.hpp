#pragma once

#include <nanobind/nanobind.h>

#include "stockproof/policy.hpp"

namespace stockproof::python {

/// Whether it came from `stockproof.batched`.
bool is_batch_policy(nanobind::handle function);

/// The function must outlive the result.
OrderFunction as_batch_policy(nanobind::handle function);

void bind_stock_batch(nanobind::module_& module);

}  // namespace stockproof::python
