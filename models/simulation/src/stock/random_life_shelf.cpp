#include <algorithm>
#include <functional>
#include <iterator>
#include <set>
#include <utility>
#include <vector>

#include "random/sampler.hpp"
#include "stock/shelf.hpp"

namespace stockproof::detail {
namespace {

/// Each unit has its own life. Units are issued by age, as their lives are unknown.
class RandomLifeShelf final : public Shelf {
 public:
  RandomLifeShelf(const Sampler& life, Issue issue, Timing timing, const engine::StreamKey& key)
      : lives_(life, key), issue_(issue), timing_(timing) {}

  double receive(Quantity units, double now) override {
    for (; units > 0; --units) add(timing_.end_of_life(now, lives_.next()));
    return first_end();
  }

  double receive_aged(Quantity units, double life, double now) override {
    for (; units > 0; --units) add(timing_.end_of_life(now, life));
    return first_end();
  }

  void issue(Quantity units) override {
    for (; units > 0; --units)
      units_.erase(issue_ == Issue::kFifo ? units_.begin() : std::prev(units_.end()));
    if (ends_.size() <= 2 * units_.size() + kBlock) return;
    std::erase_if(ends_, [&](const End& end) { return !units_.contains(end.second); });
    std::ranges::make_heap(ends_, std::greater());
  }

  Expiry expire(double now) override {
    if (first_end() > now) return {0, first_end()};
    units_.erase(ends_.front().second);
    return {1, first_end()};
  }

  [[nodiscard]] Quantity count() const override { return std::ssize(units_); }

 private:
  using End = std::pair<double, Quantity>;  // a time, and a unit's serial number

  void add(double end) {
    units_.insert(units_.end(), ++serial_);
    ends_.emplace_back(end, serial_);
    std::ranges::push_heap(ends_, std::greater());
  }

  double first_end() {
    for (; !ends_.empty() && !units_.contains(ends_.front().second); ends_.pop_back())
      std::ranges::pop_heap(ends_, std::greater());
    return ends_.empty() ? kNever : ends_.front().first;
  }

  Variates lives_;
  Issue issue_;
  Timing timing_;
  Quantity serial_ = 0;
  std::set<Quantity> units_;
  std::vector<End> ends_;  // a heap, in which units that have gone stay for a while
};

}  // namespace

ShelfFactory random_life_shelf(const Distribution& life, Issue issue, Timing timing) {
  return [=, sampler = make_sampler(life)](const engine::StreamKey& key) {
    return std::make_unique<RandomLifeShelf>(sampler, issue, timing, key);
  };
}

}  // namespace stockproof::detail
