#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace stockproof::detail {

/// A file's bytes, or standard input's for "-". Throws InputError.
std::string read_bytes(const std::filesystem::path& file);

/// UTF-8 without a byte-order mark, from UTF-8, UTF-16 or UTF-32. Throws InputError.
std::string decode_text(std::string_view bytes);

}  // namespace stockproof::detail
