#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "rules/order_rule.hpp"
#include "stockproof/detail/limits.hpp"

namespace stockproof::detail {
namespace {

class CustomRule final : public OrderRule {
 public:
  explicit CustomRule(OrderFunction function) : function_(std::move(function)) {}

  [[nodiscard]] std::unique_ptr<const OrderRule> copy_for_path() const override {
    return std::make_unique<CustomRule>(function_);
  }

  [[nodiscard]] Decision decide(const Situation& situation) const override {
    const Quantity on_hand = std::max<Quantity>(situation.net, 0);
    const Quantity quantity =
        function_({situation.time, situation.position, on_hand, on_hand - situation.net,
                   situation.position - situation.net, situation.state});
    if (quantity < 0 || quantity > limits::kQuantity) {
      throw InputError(
          "policy",
          fmt::format(
              "the function ordered {} at a position of {}; an order must be from 0 to {:g}",
              quantity, situation.position, static_cast<double>(limits::kQuantity)));
    }
    return {quantity};
  }

 private:
  OrderFunction function_;
};

}  // namespace

std::unique_ptr<const OrderRule> custom_rule(const Policy& policy) {
  return std::make_unique<CustomRule>(policy.function);
}

}  // namespace stockproof::detail
