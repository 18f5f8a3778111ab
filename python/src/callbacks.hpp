#pragma once

// Python's functions as the library's, and the library's work away from Python's thread.

#include <nanobind/nanobind.h>

#include <atomic>
#include <functional>

#include "stockproof/sweep.hpp"

namespace stockproof::python {

OrderFunction as_policy(const nanobind::object& function);

/// The function takes a scenario and returns claims, both as JSON.
decltype(SweepOptions::formula) as_formula(const nanobind::object& function);

/// Does the work without the GIL. Ctrl-C sets the flag, and is raised once the work has ended.
void run_interruptibly(const std::function<void(const std::atomic<bool>& stop)>& work);

}  // namespace stockproof::python
