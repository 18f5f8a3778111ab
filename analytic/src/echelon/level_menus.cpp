#include "stockproof/detail/level_menus.hpp"

#include <algorithm>
#include <utility>

#include "numerics/level_costs.hpp"
#include "numerics/work.hpp"

namespace stockproof::detail {
namespace {

constexpr std::string_view kSharing = "sharing the service target among the stores";
constexpr std::size_t kMostPartialPicks = 20'000;

double price_between(const LevelOption& from, const LevelOption& to) {
  return (to.cost - from.cost) / (from.shortage - to.shortage);
}

// A move from one corner of a menu to the next.
struct Upgrade {
  double price;
  double saved;
};

// A menu's options beside the one that the price picks, each as a change from that one.
struct Swaps {
  std::size_t menu = 0;
  LevelMenu changes;
  double least_loss = HUGE_VAL;  // at the price, for each unit by which the shortage changes
};

struct PartialPick {
  double shortage;
  double cost;
  double bound = 0;  // on the cost of any way to complete it
  std::size_t parent = 0;
  Quantity level = 0;
};

// Dynamic programming over the menus, with the cheapest to swap first. The rest stand at the
// options that the price picks, so every partial pick is also a whole one.
class Knapsack {
 public:
  Knapsack(std::span<const LevelMenu> menus, double most_shortage, double price, double cutoff)
      : most_shortage_(most_shortage), price_(price), cutoff_(cutoff) {
    PartialPick start{0, 0};
    for (const LevelMenu& menu : menus) {
      const LevelOption& picked = cheapest_at(menu, price);
      start_.push_back(picked.level);
      start.shortage += picked.shortage;
      start.cost += picked.cost;
    }
    layers_.push_back({start});
    note_if_best(0, 0);
    list_swaps(menus, cutoff_ - start.cost - price * (start.shortage - most_shortage));
  }

  LevelPicks solve() {
    for (std::size_t i = 0; i < swaps_.size() && !layers_.back().empty(); ++i)
      add_layer(swaps_[i], i + 1 < swaps_.size() ? swaps_[i + 1].least_loss : HUGE_VAL);
    return best_;
  }

 private:
  void list_swaps(std::span<const LevelMenu> menus, double gap) {
    for (std::size_t i = 0; i < menus.size(); ++i) {
      const LevelOption& picked = cheapest_at(menus[i], price_);
      Swaps swaps{i};
      for (const LevelOption& option : menus[i]) {
        const LevelOption change{option.level, option.cost - picked.cost,
                                 option.shortage - picked.shortage};
        const double loss = std::max(0.0, change.cost + price_ * change.shortage);
        if (loss >= gap) continue;
        swaps.changes.push_back(change);
        if (&option != &picked)
          swaps.least_loss = std::min(swaps.least_loss, loss / std::abs(change.shortage));
      }
      if (swaps.changes.size() > 1) swaps_.push_back(std::move(swaps));
    }
    std::ranges::stable_sort(swaps_, {}, &Swaps::least_loss);
  }

  void add_layer(const Swaps& swaps, double later_loss) {
    const std::vector<PartialPick>& last = layers_.back();
    spend(40 * static_cast<double>(last.size() * swaps.changes.size()), kSharing);
    std::vector<PartialPick> all;
    for (const LevelOption& change : swaps.changes) {
      for (std::size_t i = 0; i < last.size(); ++i) {
        PartialPick pick{last[i].shortage + change.shortage, last[i].cost + change.cost, 0, i,
                         change.level};
        const double over = pick.shortage - most_shortage_;
        pick.bound = pick.cost +
                     over * (over > 0 ? price_ + later_loss : std::max(0.0, price_ - later_loss));
        if (improves(pick.bound, cutoff_)) all.push_back(pick);
      }
    }
    std::ranges::stable_sort(all, {}, &PartialPick::shortage);
    std::vector<PartialPick> kept;
    for (const PartialPick& pick : all) {
      if (kept.empty() || pick.cost < kept.back().cost) kept.push_back(pick);
    }
    if (kept.size() > kMostPartialPicks) {
      std::ranges::stable_sort(kept, {}, &PartialPick::bound);
      kept.resize(kMostPartialPicks);
      best_.proven = false;
    }
    layers_.push_back(std::move(kept));
    for (std::size_t i = layers_.back().size(); i-- > 0;) note_if_best(layers_.size() - 1, i);
  }

  void note_if_best(std::size_t layer, std::size_t place) {
    const PartialPick& pick = layers_[layer][place];
    if (pick.shortage > most_shortage_ || !improves(pick.cost, cutoff_)) return;
    best_ = {start_, pick.cost, price_, best_.proven};
    cutoff_ = pick.cost;
    for (; layer > 0; place = layers_[layer--][place].parent)
      best_.levels[swaps_[layer - 1].menu] = layers_[layer][place].level;
  }

  double most_shortage_;
  double price_;
  double cutoff_;
  std::vector<Quantity> start_;
  std::vector<Swaps> swaps_;
  std::vector<std::vector<PartialPick>> layers_;
  LevelPicks best_;
};

}  // namespace

void add_option(LevelMenu& menu, const LevelOption& option) {
  while (!menu.empty() && improves(option.cost, menu.back().cost)) menu.pop_back();
  if (!menu.empty() && option.shortage >= menu.back().shortage) return;
  menu.push_back(option);
  if (menu.size() > 1) menu.back().cost = std::max(option.cost, menu[menu.size() - 2].cost);
}

LevelMenu mixed_menu(const LevelMenu& menu, double most_shortage) {
  LevelMenu corners;
  corners.reserve(menu.size());
  for (const LevelOption& option : menu) {
    while (corners.size() > 1 && price_between(corners[corners.size() - 2], corners.back()) >=
                                     price_between(corners.back(), option))
      corners.pop_back();
    corners.push_back(option);
  }
  auto first = std::ranges::find_if(
      corners, [&](const LevelOption& corner) { return corner.shortage <= most_shortage; });
  if (first != corners.begin() && first != corners.end() && first->shortage < most_shortage) {
    const LevelOption& above = *first--;
    *first = {above.level,
              above.cost - price_between(*first, above) * (most_shortage - above.shortage),
              most_shortage};
  }
  corners.erase(corners.begin(), first);
  return corners;
}

const LevelOption& cheapest_at(const LevelMenu& menu, double price) {
  return *std::ranges::min_element(
      menu, {}, [&](const LevelOption& option) { return option.cost + price * option.shortage; });
}

// Upgrades are bought in order of price, and a weighted median finds the last without a sort.
Mixture cheapest_mixture(std::span<const LevelMenu> menus, double most_shortage) {
  Mixture mixture{0};
  double over = -most_shortage;
  double least = 0;
  for (const LevelMenu& menu : menus) {
    if (menu.empty()) return {};
    mixture.cost += menu.front().cost;
    over += menu.front().shortage;
    least += menu.back().shortage;
  }
  if (least > most_shortage) return {};
  if (over <= 0) return mixture;
  std::vector<Upgrade> upgrades;
  for (const LevelMenu& menu : menus) {
    const LevelMenu corners = mixed_menu(menu);
    for (std::size_t i = 1; i < corners.size(); ++i) {
      upgrades.push_back({price_between(corners[i - 1], corners[i]),
                          corners[i - 1].shortage - corners[i].shortage});
    }
  }
  spend(40 * static_cast<double>(upgrades.size()), kSharing);
  std::span<Upgrade> open(upgrades);
  while (open.size() > 1) {
    const std::size_t half = open.size() / 2;
    std::ranges::nth_element(open, open.begin() + static_cast<std::ptrdiff_t>(half), {},
                             &Upgrade::price);
    double saved = 0;
    double paid = 0;
    for (const Upgrade& upgrade : open.first(half)) {
      saved += upgrade.saved;
      paid += upgrade.price * upgrade.saved;
    }
    if (saved >= over) {
      open = open.first(half);
      continue;
    }
    over -= saved;
    mixture.cost += paid;
    open = open.subspan(half);
  }
  if (open.empty()) return mixture;  // it was over only by rounding
  return {mixture.cost + open.front().price * std::min(over, open.front().saved),
          open.front().price};
}

LevelPicks cheapest_levels(std::span<const LevelMenu> menus, double most_shortage, double cutoff) {
  const Mixture mixture = cheapest_mixture(menus, most_shortage);
  if (!improves(mixture.cost, cutoff)) return {};
  if (std::isinf(most_shortage)) {
    LevelPicks picks{.cost = mixture.cost};
    for (const LevelMenu& menu : menus) picks.levels.push_back(menu.front().level);
    return picks;
  }
  // Just above the price the picks keep to the shortage, which gives the search a first cutoff.
  return Knapsack(menus, most_shortage, mixture.price * (1 + 1e-9), cutoff).solve();
}

}  // namespace stockproof::detail
