#include "plan/item_record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "stockproof/detail/limits.hpp"
#include "stockproof/errors.hpp"

namespace stockproof::detail {
namespace {

// A free tail thins out. The test is stricter than the warning of `fit`, since it changes orders:
// the sales must be widely spread below the ceiling, unlike packs or a standing order.
class Ceiling {
 public:
  bool is_reached_by(double units) {
    constexpr std::size_t kValuesBelow = 4;
    constexpr double kFewestTimes = 8;
    if (!(units > 0)) return false;
    ++sales_;
    if (counts_.size() > kValuesBelow && units < counts_.rbegin()->first) return false;
    const double times = ++counts_[units];
    if (counts_.size() > kValuesBelow + 1) counts_.erase(counts_.rbegin()->first);
    if (counts_.size() <= kValuesBelow || units < counts_.begin()->first || times < kFewestTimes)
      return false;
    double below = 0;
    for (auto entry = std::next(counts_.begin()); entry != counts_.end(); ++entry)
      below = std::max(below, entry->second);
    return counts_.rbegin()->first >= units / 2 && times > 0.05 * sales_ && times < 0.6 * sales_ &&
           times > 1.5 * below + 3 * std::sqrt(below);
  }

 private:
  double sales_ = 0;
  std::map<double, double, std::greater<>> counts_;  // of the highest values
};

}  // namespace

std::vector<Observed> observed_periods(const History& history, double resolution) {
  std::vector<Observed> periods(history.quantities.size());
  Ceiling ceiling;
  for (std::size_t i = 0; i < periods.size(); ++i) {
    const double units = std::round(history.quantities[i] / resolution);
    if (units > limits::kQuantity)
      throw InputError(
          "", fmt::format("a quantity of {:g} is over 1e9 times the resolution; give a coarser one",
                          history.quantities[i]));
    periods[i] = {units,
                  history.sold_out.empty() ? ceiling.is_reached_by(units) : history.sold_out[i]};
  }
  return periods;
}

}  // namespace stockproof::detail
