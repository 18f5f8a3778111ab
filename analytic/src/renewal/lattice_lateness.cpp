// Gaps are spread onto a lattice in a way that keeps their mean, which leaves an error of the order
// of the squared spacing. Three lattices give two Richardson extrapolations: the finer is the
// answer, and their difference the estimate of its error.
//
// Values that a gap takes with positive chance would blur ties between a demand and a delivery, so
// sums made of those alone are taken off the lattice and listed exactly.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <functional>

#include "numerics/work.hpp"
#include "renewal/lateness.hpp"
#include "renewal/lattice.hpp"
#include "stockproof/detail/distribution_math.hpp"

namespace stockproof::detail {
namespace {

constexpr double kTie = 1e-11;  // times closer than this share of themselves are one instant
constexpr std::size_t kLattices = 3;
constexpr double kPointsPerSpread = 128;
constexpr double kWorkForExcess = 60;
constexpr double kFewestPoints = 4096;
constexpr double kMostPoints = 1U << 19U;

struct Atom {
  double value = 0;
  double chance = 0;
};
using Atoms = std::vector<Atom>;

Atoms atoms_of(const Distribution& gap, double limit) {
  Atoms atoms{{0, cdf(gap, 0)}};
  for (const double point : break_points(gap, limit)) {
    const auto jump = [&](double near) {
      return survival(gap, point * (1 - near)) - survival(gap, point * (1 + near));
    };
    // A density, however steep, gives less over a narrower interval.
    const bool repeated = point <= atoms.back().value * (1 + kTie);
    if (!repeated && jump(1e-14) > std::max(0.99 * jump(kTie), 1e-14))
      atoms.push_back({point, jump(kTie)});
  }
  std::erase_if(atoms, [](const Atom& atom) { return atom.chance < 1e-14; });
  return atoms;
}

Atoms add_one_more(const Atoms& sums, const Atoms& atoms, double limit) {
  require_room(static_cast<double>(sums.size() * atoms.size()), "listing the sums of gaps");
  spend(60 * static_cast<double>(sums.size() * atoms.size()), "listing the sums of gaps");
  Atoms all;
  for (const Atom& sum : sums) {
    for (const Atom& atom : atoms) {
      const Atom next{sum.value + atom.value, sum.chance * atom.chance};
      if (next.value < limit && next.chance > 1e-20) all.push_back(next);
    }
  }
  std::ranges::sort(all, {}, &Atom::value);
  Atoms merged;
  for (const Atom& atom : all) {
    if (merged.empty() || atom.value > merged.back().value * (1 + kTie))
      merged.push_back({atom.value});
    merged.back().chance += atom.chance;
  }
  return merged;
}

// Each point takes the second difference of E[(x - X)+], which shares a value between neighbours.
std::vector<double> spread(const Distribution& gap, double spacing, std::size_t n) {
  spend(kWorkForExcess * static_cast<double>(n), "the sums of gaps");
  std::vector<double> masses;
  double excess_here = mean(gap);
  double beyond = 1;
  for (std::size_t i = 0; i <= n; ++i) {
    const double excess_next =
        excess_here > 0 ? excess(gap, spacing * static_cast<double>(i + 1)) : 0;
    const double beyond_next = (excess_here - excess_next) / spacing;
    masses.push_back(beyond - beyond_next);
    excess_here = excess_next;
    beyond = beyond_next;
  }
  return masses;
}

std::vector<double> spread(const Atoms& atoms, double spacing, std::size_t n) {
  std::vector<double> masses(n + 1);
  for (const auto& [value, chance] : atoms) {
    const auto below = static_cast<std::size_t>(value / spacing);
    const double upper_share = value / spacing - static_cast<double>(below);
    if (below <= n) masses[below] += chance * (1 - upper_share);
    if (below < n) masses[below + 1] += chance * upper_share;
  }
  return masses;
}

class LatticeLateness final : public LatenessMethod {
 public:
  LatticeLateness(const Distribution& gap, double lead_time, Quantity last)
      : gap_(gap),
        lead_time_(lead_time),
        longest_(tail_start(gap, 1, 1e-18)),
        sums_{Atoms{{0, 1}}} {
    if (lead_time == 0) return;
    const double reach = 1.01 * lead_time;  // past the last point of the coarsest lattice
    const Atoms atoms = atoms_of(gap, reach);
    double listed = 0;
    while (static_cast<Quantity>(sums_.size()) < last && !sums_.back().empty()) {
      sums_.push_back(add_one_more(sums_.back(), atoms, lead_time));
      listed += static_cast<double>(sums_.back().size());
      require_room(listed, "listing the sums of gaps");
    }
    double continuous = 1 - at_least(gap, reach);
    for (const Atom& atom : atoms) continuous -= atom.chance;
    if (continuous < 1e-12) return;

    const double scale = std::min(mean(gap), std::sqrt(variance(gap)));
    points_ = std::bit_ceil(static_cast<std::size_t>(
        std::clamp(kPointsPerSpread * lead_time / scale, kFewestPoints, kMostPoints)));
    // To set up, and to use twice: a search costs what it finds.
    require_time(2000 * static_cast<double>(points_), "the sums of gaps");
    for (std::size_t level = 0; level < kLattices; ++level) {
      const std::size_t n = points_ >> level;
      const double spacing = lead_time / static_cast<double>(n);
      all_gaps_.emplace_back(spread(gap, spacing, n));
      if (!atoms.empty()) atom_gaps_.emplace_back(spread(atoms, spacing, n));
    }
  }

  std::vector<Lateness> with_delay(double delay, Quantity first, Quantity last) override {
    std::vector<Lateness> result(last - first + 1);
    if (lead_time_ == 0) return result;
    if (points_ > 0 && last > 1) add_lattice_part(delay, first, result);
    for (Quantity k = first; k <= std::min(last, static_cast<Quantity>(sums_.size())); ++k) {
      spend(3 * kWorkForExcess * static_cast<double>(sums_[k - 1].size()), "the sums of gaps");
      for (const auto& [sum, chance] : sums_[k - 1]) {
        const double left = lead_time_ - sum;
        const double tie = kTie * (lead_time_ + delay);
        result[k - first].time += chance * time_left(delay, excess(gap_, delay), left);
        if (left > tie) result[k - first].chance += chance * cdf(gap_, delay + left - tie);
      }
    }
    return result;
  }

 private:
  // E[(time - (X - delay)+)+], given E[(X - delay)+].
  [[nodiscard]] double time_left(double delay, double overhang, double time) const {
    if (time <= 0) return 0;
    return time - overhang + (delay + time < longest_ ? excess(gap_, delay + time) : 0);
  }

  [[nodiscard]] std::vector<double> expect(std::size_t level, const std::vector<double>& f,
                                           Quantity first, Quantity last) const {
    std::vector<double> sums = all_gaps_[level].expect(f, first - 1, last - 1);
    if (!atom_gaps_.empty()) {
      std::ranges::transform(sums, atom_gaps_[level].expect(f, first - 1, last - 1), sums.begin(),
                             std::minus<>());
    }
    return sums;
  }

  void add_lattice_part(double delay, Quantity from, std::vector<Lateness>& result) const {
    const Quantity first = std::max<Quantity>(from, 2);  // the first has no whole gap before it
    const Quantity last = from + static_cast<Quantity>(result.size()) - 1;
    const double half_spacing = lead_time_ / static_cast<double>(2 * points_);
    const double overhang = excess(gap_, delay);
    spend(kWorkForExcess * static_cast<double>(2 * points_), "the sums of gaps");
    std::vector<double> left(2 * points_ + (1U << kLattices));
    for (std::size_t i = 0; i < left.size(); ++i) {
      left[i] = time_left(delay, overhang, half_spacing * static_cast<double>(i));
    }
    std::array<std::vector<double>, kLattices> times;
    std::array<std::vector<double>, kLattices> chances;
    for (std::size_t level = 0; level < kLattices; ++level) {
      const std::size_t half = std::size_t{1} << level;
      std::vector<double> time;
      std::vector<double> chance;  // averaged over each cell, so that it too is smooth
      for (std::size_t i = 0; i <= 2 * points_; i += 2 * half) {
        time.push_back(left[i]);
        chance.push_back((left[i + half] - (i > 0 ? left[i - half] : 0)) /
                         (half_spacing * static_cast<double>(2 * half)));
      }
      times[level] = expect(level, time, first, last);
      chances[level] = expect(level, chance, first, last);
    }
    const auto extrapolate = [](const auto& values, Quantity i, double& value, double& error) {
      value = (4 * values[0][i] - values[1][i]) / 3;
      error = std::abs(value - (4 * values[1][i] - values[2][i]) / 3);
    };
    for (Quantity k = first; k <= last; ++k) {
      Lateness& unit = result[k - from];
      extrapolate(times, k - first, unit.time, unit.time_error);
      extrapolate(chances, k - first, unit.chance, unit.chance_error);
    }
  }

  Distribution gap_;
  double lead_time_;
  double longest_;
  std::vector<Atoms> sums_;  // of 0, 1, ... gaps that are all atoms
  std::size_t points_ = 0;   // on the finest lattice; 0 if atoms are all there is
  std::vector<LatticeSums> all_gaps_;
  std::vector<LatticeSums> atom_gaps_;
};

}  // namespace

std::unique_ptr<LatenessMethod> lattice_lateness(const Distribution& gap, double lead_time,
                                                 Quantity last) {
  return std::make_unique<LatticeLateness>(gap, lead_time, last);
}

}  // namespace stockproof::detail
