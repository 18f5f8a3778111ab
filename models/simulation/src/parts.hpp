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
  bool supplier = false;  ///< or anything else that makes an order wait to be sent
  bool buyers = false;    ///< other sites, which order from it
  bool the_rest = false;  ///< a trace, outages, a shock, or a rule that sees a profile

  bool at_review = false;  ///< not a part: the code is for the instant of a periodic review

  friend bool operator==(const Parts& a, const Parts& b) = default;

  [[nodiscard]] constexpr bool covers(const Parts& other) const {
    for (const auto part :
         {&Parts::states, &Parts::sizes, &Parts::lost_sales, &Parts::reviews, &Parts::cap,
          &Parts::machine, &Parts::random_supply, &Parts::instant_supply, &Parts::shelf,
          &Parts::supplier, &Parts::buyers, &Parts::the_rest}) {
      if (other.*part && !(this->*part)) return false;
    }
    return true;
  }
};

inline constexpr Parts kAllParts{true, true, true, true, true, true,
                                 true, true, true, true, true, true};
inline constexpr Parts kPlain;
inline constexpr Parts kMachine{.machine = true, .random_supply = true};
inline constexpr Parts kBursty{
    .states = true, .sizes = true, .lost_sales = true, .random_supply = true};
inline constexpr Parts kPerishable{.instant_supply = true, .shelf = true};
inline constexpr Parts kPeriodic{
    .sizes = true, .lost_sales = true, .reviews = true, .cap = true, .shelf = true};
inline constexpr Parts kAtReview{.sizes = true,
                                 .lost_sales = true,
                                 .reviews = true,
                                 .cap = true,
                                 .shelf = true,
                                 .at_review = true};
inline constexpr Parts kPlainLeaf{.supplier = true};
inline constexpr Parts kPlainSupplier{.supplier = true, .buyers = true};

}  // namespace stockproof::detail
