#include "callbacks.hpp"

#include <nanobind/stl/string.h>

#include <cmath>

#include "batch_callbacks.hpp"
#include "held.hpp"
#include "stockproof/detail/interruption.hpp"
#include "stockproof/detail/resolution.hpp"

namespace stockproof::python {

namespace nb = nanobind;

OrderFunction as_policy(nb::handle function) {
  if (is_batch_policy(function)) return as_batch_policy(function);
  // Only a path's own copy is ever called, so `own` is empty in whatever is copied.
  return [function, own = Held()](const StockState& stock) mutable {
    detail::check_stop();
    const nb::gil_scoped_acquire gil;
    if (!own) own = hold_deep_copy(function);
    const nb::object order = (*own)(nb::cast(stock, nb::rv_policy::copy));
    if (Quantity whole = 0; stock.resolution == 1 && nb::try_cast(order, whole)) return whole;
    if (double amount = 0; nb::try_cast(order, amount)) {
      if (const auto steps = detail::whole_steps(amount, stock.resolution)) return *steps;
    }
    throw InputError("policy", std::string("the function must return ") +
                                   (stock.resolution == 1 ? "a whole number of units"
                                                          : "a multiple of the resolution") +
                                   ", and gave " + nb::repr(order).c_str());
  };
}

decltype(SweepOptions::formula) as_formula(nb::handle function) {
  return [function](const ScenarioDocument& document) {
    std::string setting = "claims=";
    {
      const nb::gil_scoped_acquire gil;
      setting += nb::cast<std::string>(function(document.text()));
    }
    std::vector<Claim> claims = document.with(std::vector{setting}).scenario().claims;
    for (Claim& claim : claims) claim.rounding = 0;  // a computed 78.5 is not a rounded one
    return claims;
  };
}

}  // namespace stockproof::python
