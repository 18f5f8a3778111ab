#include "rules/order_rule.hpp"

namespace stockproof::detail {

std::unique_ptr<const OrderRule> make_rule(const Policy& policy) {
  switch (policy.type) {
    case PolicyType::kBaseStock:
    case PolicyType::kDynamicSS:
    case PolicyType::kSS: return up_to_rule(policy);
    case PolicyType::kQRT:
    case PolicyType::kRQ: return batch_rule(policy);
  }
  return nullptr;
}

}  // namespace stockproof::detail
