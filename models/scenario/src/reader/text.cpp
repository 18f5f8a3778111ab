#include "text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <system_error>

#include "limits.hpp"
#include "stockproof/scenario.hpp"

namespace stockproof::detail {
namespace {

using namespace std::string_view_literals;

struct Encoding {
  const char* name;
  std::string_view mark;
};

// UTF-32 first: its little-endian mark begins with UTF-16's.
constexpr std::array<Encoding, 5> kMarked{{{"UTF-32LE", "\xff\xfe\0\0"sv},
                                           {"UTF-32BE", "\0\0\xfe\xff"sv},
                                           {"UTF-16LE", "\xff\xfe"sv},
                                           {"UTF-16BE", "\xfe\xff"sv},
                                           {"UTF-8", "\xef\xbb\xbf"sv}}};

Encoding detect_encoding(std::string_view bytes) {
  for (const Encoding& encoding : kMarked) {
    if (bytes.starts_with(encoding.mark)) return encoding;
  }
  // Without a mark, an ASCII first character shows UTF-16 by its zero byte.
  if (bytes.size() >= 2 && bytes[0] != 0 && bytes[1] == 0) return {"UTF-16LE", {}};
  if (bytes.size() >= 2 && bytes[0] == 0 && bytes[1] != 0) return {"UTF-16BE", {}};
  return {"UTF-8", {}};
}

void require_small(std::size_t size) {
  if (size > limits::kFileBytes) {
    throw InputError("",
                     fmt::format("is larger than the limit of {} MiB", limits::kFileBytes >> 20U));
  }
}

std::string read_all(std::istream& in) {
  std::string bytes;
  std::array<char, 1U << 14U> block{};
  while (in.read(block.data(), block.size()) || in.gcount() > 0) {
    bytes.append(block.data(), static_cast<std::size_t>(in.gcount()));
    require_small(bytes.size());
  }
  if (in.bad()) throw InputError("", "cannot be read: " + std::generic_category().message(errno));
  return bytes;
}

}  // namespace

std::string read_bytes(const std::filesystem::path& file) {
  if (file == "-") return read_all(std::cin);
  std::ifstream in(file, std::ios::binary);
  if (!in) throw InputError("", "cannot be opened: " + std::generic_category().message(errno));
  return read_all(in);
}

std::string decode_text(std::string_view bytes) {
  require_small(bytes.size());
  const Encoding encoding = detect_encoding(bytes);
  std::string input(bytes.substr(encoding.mark.size()));
  std::string text(2 * input.size(), '\0');

  iconv_t converter = iconv_open("UTF-8", encoding.name);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError("",
                     fmt::format("this system cannot read {}; save it as UTF-8", encoding.name));
  }
  char* from = input.data();
  char* to = text.data();
  std::size_t unread = input.size();
  std::size_t room = text.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  text.resize(text.size() - room);
  if (unread > 0) {
    throw InputError("", fmt::format("line {} is not valid {} text; save the file as UTF-8",
                                     std::ranges::count(text, '\n') + 1, encoding.name));
  }
  return text;
}

}  // namespace stockproof::detail
