#include <utility>

#include "rules/order_rule.hpp"
#include "stockproof/detail/order_table.hpp"

namespace stockproof::detail {
namespace {

class ConstantRule final : public OrderRule {
 public:
  explicit ConstantRule(Quantity quantity) : quantity_(quantity) {}

  [[nodiscard]] Decision decide(const Situation& /*situation*/) const override {
    return {quantity_};
  }

 private:
  Quantity quantity_;
};

class TableRule final : public OrderRule {
 public:
  explicit TableRule(std::shared_ptr<const OrderTable> table) : table_(std::move(table)) {}

  [[nodiscard]] bool needs_profile() const override { return true; }
  [[nodiscard]] Decision decide(const Situation& situation) const override {
    return {table_->order_in(situation.profile.first(table_->state_size()))};
  }

 private:
  std::shared_ptr<const OrderTable> table_;
};

}  // namespace

std::unique_ptr<const OrderRule> constant_rule(const Policy& policy) {
  return std::make_unique<ConstantRule>(policy.order_quantity.value());
}

std::unique_ptr<const OrderRule> table_rule(const Policy& policy) {
  return std::make_unique<TableRule>(policy.table);
}

}  // namespace stockproof::detail
