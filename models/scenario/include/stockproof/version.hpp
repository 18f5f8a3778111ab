#pragma once

#include <string_view>

namespace stockproof {

/// As in "0.2.0".
std::string_view version();

}  // namespace stockproof
