#include <boost/random/binomial_distribution.hpp>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/uniform_01.hpp>
#include <cmath>
#include <optional>

#include "shelves/shelf.hpp"

namespace stockproof::detail {
namespace {

/// Exponential lives have no memory, so a count is all there is to keep. The next expiry is drawn
/// for the stock of the moment, and thinned by whatever has been sold by then. In periods, a
/// binomial number expire after each demand.
class DecayingShelf final : public Shelf {
 public:
  DecayingShelf(double mean_life, Ageing ageing, const engine::StreamKey& key)
      : mean_life_(mean_life), in_periods_(ageing.in_periods), stream_(key) {}

  void receive(Quantity units, const Port& port) override {
    units_ += units;
    if (next_ && (in_periods_ || units_ <= drawn_for_)) return;
    if (next_) port.calendar.cancel(*next_);
    draw_next(port, std::ceil(port.now()));
  }

  void receive_aged(Quantity units, double /*life*/, const Port& port) override {
    receive(units, port);
  }

  void issue(Quantity units, const Port& /*port*/) override { units_ -= units; }

  Quantity expire(const Event& /*event*/, const Port& port) override {
    Quantity expired = 0;
    if (in_periods_) {
      expired = boost::random::binomial_distribution<Quantity>(
          units_, -std::expm1(-1 / mean_life_))(stream_);
    } else if (boost::random::uniform_01<double>()(stream_) * static_cast<double>(drawn_for_) <
               static_cast<double>(units_)) {
      expired = 1;
    }
    units_ -= expired;
    next_.reset();
    if (units_ > 0) draw_next(port, port.now() + 1);
    return expired;
  }

 private:
  void draw_next(const Port& port, double next_period) {
    drawn_for_ = units_;
    const auto wait = [&] {
      return mean_life_ / static_cast<double>(units_) *
             boost::random::exponential_distribution<double>()(stream_);
    };
    next_ = port.schedule_at(in_periods_ ? next_period : port.now() + wait(), EventKind::kExpiry);
  }

  double mean_life_;
  bool in_periods_;
  engine::RandomStream stream_;
  Quantity units_ = 0;
  Quantity drawn_for_ = 0;
  std::optional<engine::EventId> next_;
};

}  // namespace

ShelfFactory decaying_shelf(double mean_life, Ageing ageing) {
  return [=](const engine::StreamKey& key) {
    return std::make_unique<DecayingShelf>(mean_life, ageing, key);
  };
}

}  // namespace stockproof::detail
