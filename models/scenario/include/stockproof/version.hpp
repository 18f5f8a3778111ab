#pragma once

#include <string_view>

namespace stockproof {

/// As in "1.2.3".
std::string_view version();

}  // namespace stockproof
