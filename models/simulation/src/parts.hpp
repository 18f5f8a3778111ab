#pragma once

#include <initializer_list>

namespace stockproof::detail {

/// What a site may have beyond unit demand, backorders, continuous review and a constant lead time.
/// A site's code is compiled for a few such sets, each without the tests for the parts left out.
struct Parts {
  bool states = false;
  bool sizes = false;
  bool lost_sales = false;
  bool reviews = false;
  bool cap = false;  ///< on an order
  bool machine = false;
  bool random_supply = false;
  bool instant_supply = false;
  bool shelf = false;
  bool links = false;     ///< to other sites
  bool the_rest = false;  ///< a trace, outages, a shock, or a rule that sees a profile

  [[nodiscard]] constexpr bool covers(const Parts& other) const {
    for (const auto part :
         {&Parts::states, &Parts::sizes, &Parts::lost_sales, &Parts::reviews, &Parts::cap,
          &Parts::machine, &Parts::random_supply, &Parts::instant_supply, &Parts::shelf,
          &Parts::links, &Parts::the_rest}) {
      if (other.*part && !(this->*part)) return false;
    }
    return true;
  }
};

inline constexpr Parts kAllParts{true, true, true, true, true, true, true, true, true, true, true};

}  // namespace stockproof::detail
