#pragma once

#include <vector>

#include "plan/forecaster.hpp"
#include "stockproof/engine/experiment.hpp"

namespace stockproof::detail {

/// What an item shows the catalogue.
struct ItemRecord {
  std::vector<Observed> periods;
  Cover cover;
};

/// What items share: the lessons as they stood before each period, and the days on which the shop
/// was closed. It runs some of the items side by side to find them.
class Catalogue {
 public:
  /// It knows of holidays up to `horizon` periods from the start.
  Catalogue(const Cycles& cycles, const std::vector<ItemRecord>& sample, std::size_t periods,
            std::size_t horizon, const engine::Control& control);

  [[nodiscard]] const Cycles& cycles() const { return cycles_; }
  [[nodiscard]] const Lessons& before(std::size_t period) const {
    return lessons_[std::min(period, lessons_.size() - 1)];
  }
  [[nodiscard]] const std::vector<bool>& closures() const { return closures_; }
  /// The periods that were expected to be closed, from earlier years.
  [[nodiscard]] const std::vector<bool>& holidays() const { return holidays_; }

  /// A period with no sales tells nothing if the shop was closed, or if it is past the record.
  [[nodiscard]] Observed seen(const ItemRecord& item, std::size_t period) const;

 private:
  void note_closure(std::size_t period);

  const Cycles& cycles_;
  std::vector<Lessons> lessons_;
  std::vector<bool> closures_;
  std::vector<bool> holidays_;
};

}  // namespace stockproof::detail
