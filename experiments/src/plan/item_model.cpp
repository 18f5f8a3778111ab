#include "plan/item_model.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "stockproof/detail/policy_json.hpp"

namespace stockproof::detail {
namespace {

double to_digits(double value, int digits = 4) {
  if (value == 0) return 0;
  const double scale =
      std::pow(10, std::max(0.0, digits - 1 - std::floor(std::log10(std::abs(value)))));
  return std::round(value * scale) / scale;
}

// A week's entries would straddle the days, so the hours have one each.
std::size_t long_entry_length(const Cycles::Shape& shape) {
  return shape.unit == "hour" ? 1 : shape.long_length / shape.places;
}

}  // namespace

ItemModel::ItemModel(const Forecaster& forecaster, const Forecast& forecast, const Cycles& cycles)
    : forecaster_(forecaster), forecast_(forecast), cycles_(cycles) {
  const std::size_t length = long_entry_length(cycles.shape());
  for (std::size_t ahead = 0; ahead < cycles.shape().long_length; ahead += length)
    long_indices_.push_back(forecaster.long_index(forecaster.now() + ahead + length / 2));
  if (std::ranges::all_of(long_indices_, [](double index) { return std::abs(index - 1) < 0.005; }))
    long_indices_.clear();
}

bool ItemModel::is_new() const {
  return forecaster_.age() > 0 && forecaster_.age() < cycles_.recent_periods();
}

bool ItemModel::has_recent_spike() const {
  const std::optional<std::size_t> last = forecaster_.last_spike();
  return last && forecaster_.now() - *last <= cycles_.recent_periods();
}

bool ItemModel::has_stopped() const {
  constexpr std::size_t kShortest = 4;
  constexpr double kRarest = 1e-3;
  const auto idle = static_cast<double>(forecaster_.idle_periods());
  const double before = static_cast<double>(forecaster_.age()) - idle;
  return forecaster_.idle_periods() >= std::max(kShortest, cycles_.shape().short_length) &&
         std::pow(1 - forecaster_.periods_with_sales() / (before + 2), idle) < kRarest;
}

std::string ItemModel::name(const Lessons& lessons) const {
  if (forecaster_.age() == 0) return "no sales";
  const bool is_rare =
      2 * forecaster_.periods_with_sales() < static_cast<double>(forecaster_.age()) &&
      forecast_.level < 1.5 * forecast_.dispersion;
  std::string words = has_stopped() ? "stopped"
                      : is_new()    ? "new"
                      : is_rare     ? "intermittent"
                                    : "smoothed";
  if (has_stopped()) return words;
  if (forecaster_.short_cycle().matters(lessons))
    words += ", " + std::string(cycles_.shape().short_name);
  // Until a long cycle has begun to repeat, nothing tells it from chance.
  if (4 * forecaster_.now() >= 5 * cycles_.shape().long_length &&
      std::ranges::any_of(long_indices_, [](double index) { return std::abs(index - 1) > 0.1; }))
    words += ", " + std::string(cycles_.shape().long_name);
  if (std::abs(forecast_.trend) / (1 - kDamping) > 0.02 * forecast_.level) words += ", trend";
  return words;
}

Json ItemModel::seasons() const {
  const Cycles::Shape& shape = cycles_.shape();
  const std::optional<StartDate> today = cycles_.date_of(forecaster_.now());
  Json all = Json::array();
  if (shape.short_length > 1) {
    Json indices;
    for (std::size_t ahead = 0; ahead < shape.short_length; ++ahead)
      indices.push_back(to_digits(forecaster_.short_cycle().index(forecaster_.now() + ahead), 3));
    all.push_back(schedule_json(std::move(indices), 1, today));
  }
  if (!long_indices_.empty()) {
    Json indices;
    for (const double index : long_indices_) indices.push_back(to_digits(index, 3));
    all.push_back(
        schedule_json(std::move(indices), static_cast<double>(long_entry_length(shape)), today));
  }
  return all;
}

// The reversion is such that the level would wander as widely as it has in the past.
Json ItemModel::demand(double resolution) const {
  constexpr double kQuickestReversion = 0.1;
  if (forecaster_.age() == 0) return {};
  const double dispersion = forecast_.dispersion * forecast_.calibration;
  const double step_variance = std::pow(forecast_.smoothing, 2) * dispersion / forecast_.level;
  const double slowest =
      1 / std::max(static_cast<double>(forecaster_.age()), 1 / kQuickestReversion);
  const double reversion = std::clamp(step_variance / (2 * forecaster_.wandering() + 1e-12),
                                      slowest, kQuickestReversion);
  Json block{{"type", "smoothed"},
             {"level", to_digits(forecast_.level * resolution)},
             {"dispersion", to_digits(dispersion * resolution)},
             {"smoothing", to_digits(std::min(forecast_.smoothing, 1.0), 3)},
             {"reversion", to_digits(reversion, 2)},
             {"trend", to_digits(forecast_.trend * resolution, 3)},
             {"damping", kDamping}};
  if (Json all = seasons(); !all.empty()) block["seasons"] = std::move(all);
  if (resolution != 1) block["resolution"] = resolution;
  return block;
}

}  // namespace stockproof::detail
