#include "numerics/normal_loss.hpp"

#include "stockproof/detail/special_functions.hpp"

namespace stockproof::detail {

double normal_loss(double z) {
  return normal_density(z) - z * normal_survival(z);
}

// The loss is convex and lies above -z, so Newton's steps from there rise steadily to the root.
double inverse_normal_loss(double loss) {
  double z = -loss;
  for (double step = 1; step > 1e-13 && z < 37; z += step) {
    step = (normal_loss(z) - loss) / normal_survival(z);
  }
  return z;
}

}  // namespace stockproof::detail
