#include "report/axis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace stockproof::detail {

Axis::Axis(const std::vector<double>& values, double from, double to, bool padded)
    : from_(from), to_(to), least_(HUGE_VAL), most_(-HUGE_VAL) {
  bool whole = true;
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    least_ = std::min(least_, value);
    most_ = std::max(most_, value);
    whole = whole && value == std::floor(value);
  }
  if (least_ > most_) least_ = most_ = 0;
  if (most_ - least_ <= std::max(1e-9 * std::abs(most_), 1e-100)) {
    const double reach = std::abs(most_) < 1e-90 ? 1 : std::abs(most_) / 10;
    least_ -= reach;
    most_ += reach;
    whole = false;
  }
  const double rough = (most_ - least_) / 7;
  const double power = std::pow(10.0, std::floor(std::log10(rough)));
  const double leading = rough / power;
  const double step = std::max(whole ? 1.0 : 0.0,
                               power * (leading > 5 ? 10 : (leading > 2 ? 5 : std::ceil(leading))));
  if (padded) {
    least_ = step * std::floor(least_ / step);
    most_ = step * std::ceil(most_ / step);
  }
  for (double k = std::ceil(least_ / step - 1e-9); k * step <= most_ + 1e-9 * step; ++k)
    ticks_.emplace_back(k * step, fmt::format("{:.10g}", k * step + 0.0));
}

Axis::Axis(const std::vector<std::string>& categories, double from, double to)
    : from_(from), to_(to), least_(-0.5), most_(static_cast<double>(categories.size()) - 0.5) {
  constexpr std::size_t kMostTicks = 20;
  for (std::size_t i = 0; i < categories.size(); i += 1 + (categories.size() - 1) / kMostTicks)
    ticks_.emplace_back(i, shortened(categories[i], 20));
}

std::string shortened(const std::string& text, std::size_t letters) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool starts_letter = (static_cast<unsigned char>(text[i]) & 0xc0U) != 0x80U;
    if (starts_letter && letters-- == 0) return text.substr(0, i) + "\u2026";
  }
  return text;
}

}  // namespace stockproof::detail
