#pragma once

// Each of several stores picks one level from a menu, and together they may be only so short. That
// is a multiple-choice knapsack problem.

#include <cmath>
#include <span>
#include <vector>

#include "stockproof/distribution.hpp"

namespace stockproof::detail {

struct LevelOption {
  Quantity level = 0;
  double cost = 0;
  double shortage = 0;
};

/// In order of falling shortage and rising cost, so the cheapest option is the first.
using LevelMenu = std::vector<LevelOption>;

/// Adds an option that is no more short than those before it, and drops those that it beats.
void add_option(LevelMenu& menu, const LevelOption& option);

/// The corners of what mixtures of the options can do with no more than this shortage.
LevelMenu mixed_menu(const LevelMenu& menu, double most_shortage = HUGE_VAL);

/// The option whose cost is least with each unit of shortage at this price. The menu has one.
const LevelOption& cheapest_at(const LevelMenu& menu, double price);

struct Mixture {
  double cost = HUGE_VAL;  ///< infinite if the shortage cannot be kept to
  double price = 0;        ///< what one more unit of shortage would save
};

/// The least cost if options could be mixed, which is a lower bound on `cheapest_levels`.
Mixture cheapest_mixture(std::span<const LevelMenu> menus, double most_shortage);

struct LevelPicks {
  std::vector<Quantity> levels;  ///< empty if none were found below the cutoff
  double cost = HUGE_VAL;
  double price = 0;    ///< that of the mixture
  bool proven = true;  ///< false if there were too many near ties to compare them all
};

/// The cheapest option from each menu such that their shortages add up to no more than is allowed.
LevelPicks cheapest_levels(std::span<const LevelMenu> menus, double most_shortage,
                           double cutoff = HUGE_VAL);

}  // namespace stockproof::detail
