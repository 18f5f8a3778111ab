#pragma once

#include <string>
#include <string_view>

namespace stockproof::detail {

/// UTF-8 without a byte-order mark, from UTF-8, UTF-16 or UTF-32. Throws InputError.
std::string decode_text(std::string_view bytes);

}  // namespace stockproof::detail
