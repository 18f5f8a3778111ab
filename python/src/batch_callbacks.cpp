#include "batch_callbacks.hpp"

#include <nanobind/ndarray.h>

#include <algorithm>
#include <array>
#include <exception>
#include <memory>
#include <string>
#include <vector>

#include "held.hpp"
#include "stockproof/detail/batch_policy.hpp"
#include "stockproof/detail/interruption.hpp"
#include "stockproof/detail/resolution.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::python {
namespace {

namespace nb = nanobind;
using detail::StockField;

/// Python may keep this past the call, and the batch itself is then gone.
struct BatchView {
  const detail::StockBatch* stock;
  double time;
  std::size_t paths;
  std::exception_ptr refusal;  // of a field that the node cannot show
};

template <class Value>
nb::object as_array(std::vector<Value> values, std::size_t dimensions, std::size_t rows,
                    std::size_t width) {
  values.reserve(1);  // an array with no entries still needs an address
  auto held = std::make_unique<std::vector<Value>>(std::move(values));
  const nb::capsule owner(
      held.get(), [](void* data) noexcept { delete static_cast<std::vector<Value>*>(data); });
  const std::array shape{rows, width};
  return nb::cast(
      nb::ndarray<nb::numpy, Value>(held.release()->data(), dimensions, shape.data(), owner));
}

template <StockField kField>
nb::object field_of(BatchView& view) {
  if (view.stock == nullptr)
    throw InputError("policy", "a batch can be read only during its call; keep its arrays instead");
  const detail::StockBatch& stock = *view.stock;
  std::size_t width = 0;
  try {
    width = stock.width_of(kField);
  } catch (const InputError&) {
    view.refusal = std::current_exception();
    throw;
  }
  const std::size_t dimensions = kField < StockField::kOnHandByLife ? 1 : 2;
  std::vector<Quantity> steps(stock.paths * width);
  stock.read(kField, steps);
  if (stock.resolution == 1 || kField == StockField::kDemandState)
    return as_array(std::move(steps), dimensions, stock.paths, width);
  std::vector<double> units(steps.size());
  std::ranges::transform(steps, units.begin(), [&](Quantity amount) {
    return detail::in_units(amount, stock.resolution);
  });
  return as_array(std::move(units), dimensions, stock.paths, width);
}

template <class Value>
using Orders = nb::ndarray<const Value, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

// `stockproof.batched` has made the answer one of these two, of the right length.
void read_orders(nb::handle answer, double resolution, std::span<Quantity> orders) {
  if (Orders<Quantity> whole; resolution == 1 && nb::try_cast(answer, whole, false)) {
    std::copy_n(whole.data(), std::min(whole.size(), orders.size()), orders.begin());
    return;
  }
  const auto amounts = nb::cast<Orders<double>>(answer);
  for (std::size_t path = 0; path < std::min(amounts.size(), orders.size()); ++path) {
    const std::optional<Quantity> steps = detail::whole_steps(amounts.data()[path], resolution);
    if (!steps) {
      throw InputError(
          "policy",
          std::string("the function must return ") +
              (resolution == 1 ? "whole numbers of units" : "multiples of the resolution") +
              ", and gave " + nb::repr(nb::float_(amounts.data()[path])).c_str());
    }
    orders[path] = *steps;
  }
}

}  // namespace

bool is_batch_policy(nb::handle function) {
  return nb::isinstance(function, nb::module_::import_("stockproof._batches").attr("batched"));
}

OrderFunction as_batch_policy(nb::handle function) {
  // Only a batch's own copy is ever called, so `own` is empty in whatever is copied.
  return detail::BatchPolicy{[function, own = Held()](const detail::StockBatch& stock,
                                                      std::span<Quantity> orders) mutable {
    detail::check_stop();
    const nb::gil_scoped_acquire gil;
    if (!own) own = hold_deep_copy(function);
    const nb::object view = nb::cast(BatchView{&stock, stock.time, stock.paths});
    const auto close = [](BatchView* open) { open->stock = nullptr; };
    const std::unique_ptr<BatchView, decltype(close)> during_call(nb::inst_ptr<BatchView>(view));
    try {
      read_orders((*own)(view), stock.resolution, orders);
    } catch (const nb::python_error& error) {
      // As an InputError again, it lets a stress test or a sweep go on to its other cases.
      if (during_call->refusal && error.matches(PyExc_ValueError))
        std::rethrow_exception(during_call->refusal);
      throw;
    }
  }};
}

void bind_stock_batch(nb::module_& module) {
  nb::class_<BatchView>(module, "StockBatch", "What a batched policy sees of its node.")
      .def_ro("time", &BatchView::time)
      .def("__len__", [](const BatchView& view) { return view.paths; })
      .def_prop_ro("position", field_of<StockField::kPosition>)
      .def_prop_ro("on_hand", field_of<StockField::kOnHand>)
      .def_prop_ro("backorders", field_of<StockField::kBackorders>)
      .def_prop_ro("on_order", field_of<StockField::kOnOrder>)
      .def_prop_ro("demand_state", field_of<StockField::kDemandState>)
      .def_prop_ro("on_hand_by_life", field_of<StockField::kOnHandByLife>)
      .def_prop_ro("pipeline", field_of<StockField::kPipeline>);
}

}  // namespace stockproof::python
