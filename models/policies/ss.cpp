#include "up_to_rule.hpp"

namespace stockproof::detail {

PolicyForm ss_policy() {
  return {.type = PolicyType::kSS,
          .name = "sS",
          .parameters = {kReorderPoint, kOrderUpTo},
          .make_rule = rule_of<UpToRule>};
}

}  // namespace stockproof::detail
