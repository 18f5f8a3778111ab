#include "numerics/quadrature.hpp"

#include <algorithm>
#include <array>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>

#include "numerics/work.hpp"
#include "stockproof/detail/distribution_math.hpp"

namespace stockproof::detail {
namespace {

constexpr unsigned kPoints = 20;
using Gauss = boost::math::quadrature::gauss<double, kPoints>;

struct Panel {
  double from = 0;
  double to = 0;
  double integral = 0;
  bool flat = false;  // between two values of a discrete distribution
  std::array<QuadratureNode, kPoints> nodes{};
};

Panel make_panel(const Distribution& distribution, double from, double to) {
  spend(100 * kPoints, "integrating over a distribution");
  Panel panel{from, to};
  const double half = (to - from) / 2;
  const double early = survival(distribution, from + 1e-9 * half);
  panel.flat = early == survival(distribution, to - 1e-9 * half);
  for (std::size_t i = 0; i < kPoints; ++i) {  // Boost lists only the positive half
    const double point = from + half + (i % 2 == 0 ? half : -half) * Gauss::abscissa()[i / 2];
    panel.nodes[i] = {point, half * Gauss::weights()[i / 2] *
                                 (panel.flat ? early : survival(distribution, point))};
    panel.integral += panel.nodes[i].weight;
  }
  return panel;
}

void refine(const Distribution& distribution, const Panel& panel, double tolerance,
            std::vector<QuadratureNode>& rule) {
  if (!panel.flat && panel.to - panel.from >= 1e-14 * panel.to) {
    const double middle = (panel.from + panel.to) / 2;
    const Panel left = make_panel(distribution, panel.from, middle);
    const Panel right = make_panel(distribution, middle, panel.to);
    if (std::abs(left.integral + right.integral - panel.integral) >
        tolerance + 1e-14 * panel.integral) {
      refine(distribution, left, tolerance, rule);
      refine(distribution, right, tolerance, rule);
      return;
    }
  }
  rule.insert(rule.end(), panel.nodes.begin(), panel.nodes.end());
  require_room(static_cast<double>(rule.size()), "integrating over a distribution");
}

}  // namespace

std::vector<QuadratureNode> survival_rule(const Distribution& distribution, double end,
                                          const std::function<double(double)>& widest) {
  std::vector<double> stops = break_points(distribution, end);
  stops.push_back(end);
  const double scale = mean(distribution);
  std::vector<QuadratureNode> rule;
  double from = 0;
  for (const double stop : stops) {
    while (from < stop) {
      const double to = std::min({stop, from + widest(from), 2 * from + scale});
      const double tolerance = 1e-15 * scale * survival(distribution, from) + 1e-300;
      refine(distribution, make_panel(distribution, from, to), tolerance, rule);
      from = to;
    }
  }
  return rule;
}

}  // namespace stockproof::detail
