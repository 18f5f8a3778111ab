#pragma once

namespace stockproof::detail {

/// E[(Z - z)+] for a standard normal Z.
double normal_loss(double z);

/// The z whose loss is `loss`, which must be positive.
double inverse_normal_loss(double loss);

}  // namespace stockproof::detail
