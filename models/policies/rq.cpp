#include "batch_rule.hpp"

namespace stockproof::detail {

PolicyForm rq_policy() {
  return {.type = PolicyType::kRQ,
          .name = "rQ",
          .parameters = {kReorderPoint, kOrderQuantity},
          .make_rule = rule_of<BatchRule>};
}

}  // namespace stockproof::detail
