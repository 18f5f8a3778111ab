#include <boost/random/binomial_distribution.hpp>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/uniform_01.hpp>
#include <cmath>

#include "stock/shelf.hpp"

namespace stockproof::detail {
namespace {

/// Exponential lives have no memory, so a count is all there is to keep. The next expiry is drawn
/// for the stock of the moment, and thinned by whatever has been sold by then. In periods, a
/// binomial number expire after each demand.
class DecayingShelf final : public Shelf {
 public:
  DecayingShelf(double mean_life, Timing timing, const engine::StreamKey& key)
      : mean_life_(mean_life), in_periods_(timing.in_periods), stream_(key) {}

  double receive(Quantity units, double now) override {
    units_ += units;
    if (next_ == kNever || (!in_periods_ && units_ > drawn_for_)) draw_next(now, round_up(now));
    return next_;
  }

  double receive_aged(Quantity units, double /*life*/, double now) override {
    return receive(units, now);
  }

  void issue(Quantity units) override { units_ -= units; }

  Expiry expire(double now) override {
    Quantity expired = 0;
    if (in_periods_) {
      expired = boost::random::binomial_distribution<Quantity>(
          units_, -std::expm1(-1 / mean_life_))(stream_);
    } else if (boost::random::uniform_01<double>()(stream_) * static_cast<double>(drawn_for_) <
               static_cast<double>(units_)) {
      expired = 1;
    }
    units_ -= expired;
    next_ = kNever;
    if (units_ > 0) draw_next(now, now + 1);
    return {expired, next_};
  }

  [[nodiscard]] Quantity count() const override { return units_; }

 private:
  void draw_next(double now, double next_period) {
    drawn_for_ = units_;
    const auto wait = [&] {
      return mean_life_ / static_cast<double>(units_) *
             boost::random::exponential_distribution<double>()(stream_);
    };
    next_ = in_periods_ ? next_period : now + wait();
  }

  double mean_life_;
  bool in_periods_;
  engine::RandomStream stream_;
  Quantity units_ = 0;
  Quantity drawn_for_ = 0;
  double next_ = kNever;
};

}  // namespace

ShelfFactory decaying_shelf(double mean_life, Timing timing) {
  return [=](const engine::StreamKey& key) {
    return std::make_unique<DecayingShelf>(mean_life, timing, key);
  };
}

}  // namespace stockproof::detail
