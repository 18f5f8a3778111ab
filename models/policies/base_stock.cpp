#include "up_to_rule.hpp"

namespace stockproof::detail {

PolicyForm base_stock_policy() {
  return {.type = PolicyType::kBaseStock,
          .name = "base_stock",
          .parameters = {kOrderUpTo},
          .make_rule = rule_of<UpToRule>};
}

}  // namespace stockproof::detail
