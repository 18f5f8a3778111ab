#pragma once

#include <string_view>

namespace stockproof::detail {

/// Throw NoAnswer, naming `what`, for a table too large for memory or arithmetic that would take
/// more than some seconds.
void require_room(double entries, std::string_view what);
void require_time(double operations, std::string_view what);

}  // namespace stockproof::detail
