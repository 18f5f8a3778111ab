#include <iterator>
#include <map>

#include "sampler.hpp"
#include "shelves/shelf.hpp"

namespace stockproof::detail {
namespace {

/// Each unit has its own life and its own event. Units are issued by age, as their lives are
/// unknown.
class RandomLifeShelf final : public Shelf {
 public:
  RandomLifeShelf(const Sampler& life, Issue issue, Ageing ageing, const engine::StreamKey& key)
      : lives_(life, key), issue_(issue), ageing_(ageing) {}

  void receive(Quantity units, const Port& port) override {
    for (; units > 0; --units) add(lives_.next(), port);
  }

  void receive_aged(Quantity units, double life, const Port& port) override {
    for (; units > 0; --units) add(life, port);
  }

  void issue(Quantity units, const Port& port) override {
    for (; units > 0; --units) {
      const auto unit = issue_ == Issue::kFifo ? units_.begin() : std::prev(units_.end());
      port.calendar.cancel(unit->second);
      units_.erase(unit);
    }
  }

  Quantity expire(const Event& event, const Port& /*port*/) override {
    return static_cast<Quantity>(units_.erase(event.quantity));
  }

 private:
  void add(double life, const Port& port) {
    ++serial_;
    units_.emplace_hint(
        units_.end(), serial_,
        port.schedule_at(ageing_.end(port.now(), life), EventKind::kExpiry, serial_));
  }

  Variates lives_;
  Issue issue_;
  Ageing ageing_;
  Quantity serial_ = 0;
  std::map<Quantity, engine::EventId> units_;
};

}  // namespace

ShelfFactory random_life_shelf(const Distribution& life, Issue issue, Ageing ageing) {
  return [=, sampler = make_sampler(life)](const engine::StreamKey& key) {
    return std::make_unique<RandomLifeShelf>(sampler, issue, ageing, key);
  };
}

}  // namespace stockproof::detail
