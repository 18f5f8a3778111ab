#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

namespace stockproof::test {

/// The 240 cases of Moinzadeh and Zhou's section 4.1, as changes to examples/order-delay.json.
inline std::vector<std::vector<std::string>> order_delay_cases() {
  std::vector<std::vector<std::string>> cases;
  for (const int shape : {2, 4, 8}) {
    for (const double lead_time : {0.1, 0.5, 1.0, 2.0, 5.0}) {
      for (const double backorder : {1.5, 4.0, 9.0, 19.0}) {
        for (const int batch : {1, 2, 4, 8}) {
          cases.push_back({fmt::format("demand.interarrival.shape={}", shape),
                           fmt::format("supply.lead_time={}", lead_time),
                           fmt::format("costs.backorder={}", backorder),
                           fmt::format("policy.order_quantity={}", batch)});
        }
      }
    }
  }
  return cases;
}

}  // namespace stockproof::test
