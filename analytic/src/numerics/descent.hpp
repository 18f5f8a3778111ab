#pragma once

#include <functional>
#include <vector>

#include "stockproof/distribution.hpp"

namespace stockproof::detail {

using Point = std::vector<Quantity>;

/// Moves along each direction and its opposite, by doubling strides, until no single step is
/// cheaper. `cost` is called once for each point, and is infinite where a point is not allowed.
Point descend(Point start, const std::vector<Point>& directions,
              const std::function<double(const Point&)>& cost);

}  // namespace stockproof::detail
