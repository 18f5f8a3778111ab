#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <queue>
#include <random>
#include <utility>
#include <vector>

namespace stockproof::bench {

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

/// On hand less backorders, with its statistics.
struct Inventory {
  void change(int by, double now) {
    const double elapsed = now - changed_at;
    on_hand_area += elapsed * std::max(net, 0);
    backlog_area += elapsed * std::max(-net, 0);
    changed_at = now;
    net += by;
  }

  void demand(int units, double now) {
    demanded += units;
    served += std::clamp(net, 0, units);
    change(-units, now);
  }

  [[nodiscard]] double cost(double holding, double backorder, double order) const {
    return holding * on_hand_area + backorder * backlog_area + order * static_cast<double>(orders);
  }

  int net = 0;
  int position = net;
  double changed_at = 0;
  double on_hand_area = 0;
  double backlog_area = 0;
  std::int64_t demanded = 0;
  std::int64_t served = 0;
  std::int64_t orders = 0;
};

}  // namespace stockproof::bench
