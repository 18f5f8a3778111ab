#include "textbook.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <random>
#include <utility>
#include <vector>

namespace stockproof::bench {
namespace {

class Simulator {
 public:
  [[nodiscard]] double now() const { return now_; }

  void schedule(double delay, std::function<void()> action) {
    queue_.push({now_ + delay, scheduled_++, std::move(action)});
  }

  void run(double horizon) {
    while (queue_.top().time < horizon) {
      const Event event = queue_.top();
      queue_.pop();
      now_ = event.time;
      event.action();
    }
    now_ = horizon;
  }

 private:
  struct Event {
    double time;
    std::uint64_t order;
    std::function<void()> action;

    bool operator>(const Event& other) const {
      return time != other.time ? time > other.time : order > other.order;
    }
  };

  std::priority_queue<Event, std::vector<Event>, std::greater<>> queue_;
  double now_ = 0;
  std::uint64_t scheduled_ = 0;
};

class Store {
 public:
  explicit Store(std::uint64_t seed) : random_(seed) {}

  TextbookResult run(double horizon) {
    await_demand();
    simulator_.run(horizon);
    tally();
    return {(on_hand_area_ + 9 * backlog_area_ + 50 * static_cast<double>(orders_)) / horizon,
            static_cast<double>(served_) / static_cast<double>(demands_), demands_};
  }

 private:
  static constexpr int kReorderPoint = 20;
  static constexpr int kQuantity = 15;
  static constexpr double kLeadTime = 2;

  void await_demand() {
    simulator_.schedule(gap_(random_), [this] { demand(); });
  }

  void tally() {
    const double elapsed = simulator_.now() - tallied_at_;
    on_hand_area_ += elapsed * std::max(net_, 0);
    backlog_area_ += elapsed * std::max(-net_, 0);
    tallied_at_ = simulator_.now();
  }

  void demand() {
    tally();
    ++demands_;
    if (net_ > 0) ++served_;
    --net_;
    if (--position_ <= kReorderPoint) {
      position_ += kQuantity;
      ++orders_;
      simulator_.schedule(kLeadTime, [this] {
        tally();
        net_ += kQuantity;
      });
    }
    await_demand();
  }

  Simulator simulator_;
  std::mt19937_64 random_;
  std::exponential_distribution<double> gap_{10};
  int net_ = kReorderPoint + kQuantity;
  int position_ = net_;
  double tallied_at_ = 0;
  double on_hand_area_ = 0;
  double backlog_area_ = 0;
  std::int64_t demands_ = 0;
  std::int64_t served_ = 0;
  std::int64_t orders_ = 0;
};

}  // namespace

TextbookResult textbook_reorder_quantity(double horizon, std::uint64_t seed) {
  return Store(seed).run(horizon);
}

}  // namespace stockproof::bench
