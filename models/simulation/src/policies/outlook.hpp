#pragma once

#include <algorithm>
#include <vector>

#include "network_model.hpp"

namespace stockproof::detail {

/// What `Observation::due` and `Observation::on_shelf` show, for a node with a constant lead time.
class Outlook {
 public:
  explicit Outlook(const NodeModel& model)
      : timing_(model.timing), lead_time_(model.lead_time.constant) {
    double due = 0;
    for (const Quantity units : model.node->initial.pipeline) add_delivery(++due, units);
  }

  /// At a review. `shelf` is null for stock that keeps.
  Observation observe(Quantity position, Quantity net, const Shelf* shelf, double now) {
    std::erase_if(deliveries_, [now](const Delivery& delivery) { return delivery.time <= now; });
    due_.clear();
    for (const Delivery& delivery : deliveries_)
      due_.push_back({delivery.time - now, delivery.units});
    on_shelf_.clear();
    // A unit whose life ends in a period is still there for that period's demand.
    if (shelf != nullptr) shelf->list_lots(on_shelf_, timing_.in_periods ? now - 1 : now);
    return {.position = position, .net = net, .time = now, .due = due_, .on_shelf = on_shelf_};
  }

  void add_order(Quantity units, double now) {
    add_delivery(timing_.end_of_lead_time(now, lead_time_), units);
  }

 private:
  struct Delivery {
    double time;
    Quantity units;
  };

  // An order may overtake those of the initial pipeline.
  void add_delivery(double time, Quantity units) {
    if (units == 0) return;
    auto place = deliveries_.end();
    while (place != deliveries_.begin() && place[-1].time > time) --place;
    deliveries_.insert(place, {time, units});
  }

  Timing timing_;
  double lead_time_;
  std::vector<Delivery> deliveries_;
  std::vector<Lot> due_;
  std::vector<Lot> on_shelf_;
};

}  // namespace stockproof::detail
